"""What 0.2.0 added to the SDK and to run folders. Nothing in release-0.2/ is ever written again."""

import shutil
import subprocess
from pathlib import Path

import pytest

from program import BUILD, chyle, results, series, summary

KEPT = Path(__file__).with_name("release-0.2")


def test_the_kept_plugin_builds_and_runs(tmp_path):
    found = f"-DCMAKE_PREFIX_PATH={BUILD}"
    subprocess.run(["cmake", "-S", KEPT / "plugin", "-B", tmp_path, found], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    out = tmp_path / "out"
    chyle("run", KEPT / "plugin/example.toml", "--plugin-path", tmp_path, "--out", out, "--strict")
    assert results(out)["outlet.flow"] == pytest.approx(0.25)
    assert results(out)["outlet.value"] == pytest.approx(0.1)
    areas = series(out, "ring")["area"]
    assert areas[-1] < 0.998 * areas[0]  # the sieve lets the skin squeeze fluid out
    assert [warning["code"] for warning in summary(out)["accepted_warnings"]] == ["kept"]


def test_the_kept_run_gives_a_report_and_a_movie_without_its_plugin(tmp_path):
    folder = shutil.copytree(KEPT / "run", tmp_path / "run")
    chyle("report", folder)
    assert "A ring in dye" in (folder / "report.html").read_text()
    assert "2 frames" in chyle("movie", folder, "--field=dye", "--out", tmp_path / "a.gif").stdout
