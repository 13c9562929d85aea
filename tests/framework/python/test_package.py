"""The package, as pip installs it from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys

import program
import pytest
from hosted import bits
from program import BUILD, FAST, ROOT

PUMP = """import chyle
assert "venv" in chyle.__file__
chyle.run(chyle.example("lymphangion/fast"), set={"lymphangions": 1, "time.end": "1 s"}, out="out")
assert chyle.open("out").fields["speed"].max() > 0
"""


def shell(script, folder):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # With the flags of this build, ccache has all that the package needs.
    strict = "CHYLE_WERROR:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
    variables |= {"CHYLE_WERROR": "ON" if strict else "OFF", "PIP_NO_INDEX": "1", "PUMP": PUMP}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=variables, **options)
    assert done.returncode == 0, done.stdout[-5000:]
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("source")
    for name in shell("git ls-files --cached --others --exclude-standard", ROOT).splitlines():
        if (ROOT / name).is_file() and not name.startswith("tests/"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    shell("git init -q; git add .; git -c user.name=Test -c user.email= commit -qm All", folder)
    return folder


@pytest.mark.parametrize(
    "install",
    [
        "'{1}' -m build --no-isolation --outdir . {0}; pip install chyle-*.whl",
        "pip install --no-build-isolation git+file://{0}",
    ],
    ids=["wheel", "git"],
)
def test_an_install_runs_the_pump_to_the_programs_bits(source, tmp_path, install):
    shell(
        f"""'{sys.executable}' -m venv --system-site-packages venv; . venv/bin/activate
        {install.format(source, sys.executable)}
        python -c "$PUMP"
        chyle new-plugin demo --python; chyle run demo/example.toml --out sinking
        chyle movie sinking --out sinking.mp4 --to 0.2
        chyle new-plugin compiled | sed -n 's/^  cmake -S/cmake -S/p' | bash -e""",
        tmp_path,
    )
    program.run(FAST, tmp_path / "program", "lymphangions=1", "time.end=1 s")
    assert bits(tmp_path / "out") == bits(tmp_path / "program")
    (package,) = tmp_path.glob("venv/lib/*/site-packages/chyle")
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    assert str(package / "install/lib") in shell('ldd "$PWD"/_core*.so', package)
