#!/usr/bin/python3
"""Runs a command beside a private Slurm cluster of one node, which listens on loopback alone.

Usage: slurm_cluster.py COMMAND...
"""

import contextlib
import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path


def loopback_address() -> str | None:
    """Slurm's daemons listen at the address of the host's name, so that must be a local one."""
    address = socket.gethostbyname(socket.gethostname())
    return address if ipaddress.ip_address(address).is_loopback else None


def obstacle() -> str:
    """Why no cluster can start here, if so."""
    path = os.environ["PATH"] + ":/usr/sbin"
    if not all(shutil.which(name, path=path) for name in ("munged", "slurmctld", "slurmd")):
        return "This system has no Slurm daemons to start a private cluster with."
    return "" if loopback_address() else "Slurm would listen on a network."


def settings(folder: Path, address: str) -> dict[str, object]:
    host = socket.gethostname().split(".")[0]
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    return {
        "ClusterName": "chyle",
        "SlurmctldHost": f"{host}({address})",
        "SlurmctldPort": ports[0],
        "SlurmdPort": ports[1],
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "SlurmUser": getpass.getuser(),
        "SlurmdUser": getpass.getuser(),
        # A requeued job waits for as long as its credential lasts: by default, two minutes.
        "AuthInfo": f"socket={folder}/munge,cred_expire=5",
        "StateSaveLocation": folder,
        "SlurmdSpoolDir": folder / "spool",
        "SlurmctldPidFile": folder / "controller.pid",
        "SlurmdPidFile": folder / "node.pid",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "SlurmdParameters": "config_overrides",
        "NodeName": f"{host} NodeAddr={address} CPUs=2",
        "PartitionName": f"short Nodes={host} Default=YES",
    }


@contextlib.contextmanager
def cluster(**more: object) -> Iterator[dict[str, str]]:
    """Gives the environment in which Slurm's commands reach it. `more` goes into slurm.conf."""
    address = loopback_address()
    if address is None:
        raise RuntimeError("This host's name is not a loopback address, so Slurm is not started.")
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as daemons:
        folder = Path(name)
        (folder / "spool").mkdir()
        conf = folder / "slurm.conf"
        conf.write_text(
            "".join(f"{k}={v}\n" for k, v in (settings(folder, address) | more).items())
        )
        # A newer node's daemon can do without control groups, and so without systemd.
        version = subprocess.check_output([shutil.which("slurmd") or "/usr/sbin/slurmd", "-V"])
        if int(version.split()[1].split(b".")[0]) >= 24:
            (folder / "cgroup.conf").write_text("CgroupPlugin=disabled\n")
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM", "SBATCH"))}
        environment |= {"SLURM_CONF": str(conf), "PATH": environment["PATH"] + ":/usr/sbin"}
        log = daemons.enter_context(open(folder / "log", "a"))

        def start(*command: str) -> None:
            daemon = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )
            daemons.enter_context(daemon)
            daemons.callback(daemon.terminate)

        def ask(*command: str) -> str:
            return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

        def wait_until(condition: Callable[[], bool]) -> None:
            deadline = time.monotonic() + 120
            while not condition():
                if time.monotonic() > deadline:
                    raise RuntimeError("Slurm does not answer:\n" + (folder / "log").read_text())
                time.sleep(0.2)

        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={folder}/{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={folder}/munge", *files)
        wait_until((folder / "munge").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(lambda: ask("sinfo", "--noheader", "--format=%T").strip() == "idle")
        try:
            yield environment
        finally:
            ask("scancel", "--partition=short")  # or its jobs would outlive it
            wait_until(lambda: not ask("squeue", "--noheader"))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with cluster() as variables:
        sys.exit(subprocess.run(sys.argv[1:], env=variables).returncode)
