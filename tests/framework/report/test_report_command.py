"""chyle report, on whole, damaged and very long run folders."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from made_run import write_fields, write_series, write_summary
from program import CHYLE, RUBBER_BAND, chyle, run


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page.read_text())[1])["runs"][0]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original") / "band"
    run(RUBBER_BAND, folder, "time.end=0.1", "output.every=0.02")
    return folder


@pytest.fixture
def band(original, tmp_path):
    return shutil.copytree(original, tmp_path / "band")


def test_the_report_is_made_again_from_the_folder_alone(band, original):
    for name in ("report.html", "config.toml", "checkpoint.h5"):
        (band / name).unlink()
    assert chyle("report", band).stdout == f"{band}/report.html\n"
    assert (band / "report.html").read_bytes() == (original / "report.html").read_bytes()


def test_a_frame_that_is_cut_short_is_left_out_and_named(band):
    frames = len(data_of(band / "report.html")["frames"])
    file = sorted(band.glob("fields/*.vti"))[1]
    file.write_bytes(file.read_bytes()[:5000])
    chyle("report", band)
    data = data_of(band / "report.html")
    assert len(data["frames"]) == frames - 1
    assert data["damage"] == [f"fields/{file.name}: the file is cut short."]


def test_a_half_written_row_is_ignored_but_a_bad_one_is_named(tmp_path):
    write_summary(tmp_path, series={"cut": {}, "bad": {}, "absent": {}})
    (tmp_path / "cut.csv").write_text("time (s),a\n0,\n1,2\n2,3.1e")
    (tmp_path / "bad.csv").write_text("time (s),a\n0,1\n1;2\n")
    chyle("report", tmp_path)
    data = data_of(tmp_path / "report.html")
    assert [(series["name"], series["rows"]) for series in data["series"]] == [("cut", 2)]
    assert [cause.split(": ")[0] for cause in data["damage"]] == ["absent.csv", "bad.csv:3"]


@pytest.mark.parametrize(
    "summary, words",
    [
        (None, "no summary.json"),
        ('{"format": 1, "stat', "damaged"),
        ('{"format": 1, "status": "finished", "results": [1]}', "'results'"),
        ('{"format": 1, "a":' + "[" * 50000 + "]" * 50000 + "}", "damaged"),
        ('{"format": 2}', "format 2"),
    ],
    ids=["absent", "cut short", "misshapen", "deep", "newer"],
)
def test_a_bad_summary_is_refused_and_the_old_report_stays(band, original, summary, words):
    (band / "summary.json").unlink()
    if summary:
        (band / "summary.json").write_text(summary)
    assert words in chyle("report", band, status=2).stderr
    assert (band / "report.html").read_bytes() == (original / "report.html").read_bytes()


def test_a_report_goes_only_where_it_does_no_harm(band, tmp_path):
    assert "--out" in chyle("report", band, band, status=2).stderr
    assert "is a folder" in chyle("report", band, "--out", tmp_path, status=2).stderr
    assert (
        "not overwritten" in chyle("report", band, "--out", band / "config.toml", status=2).stderr
    )
    assert "Cannot write" in chyle("report", band, "--out", tmp_path / "a/b.html", status=1).stderr


def test_neither_the_page_nor_the_memory_grows_with_the_run(tmp_path):
    """Noise does not compress, so it is the worst case."""
    random = np.random.default_rng(1)
    noise = [*random.normal(size=(4, 64, 128)), random.random((500, 2)), random.random((9, 2))]
    kilobytes = []
    for length in (1, 10):
        folder = tmp_path / str(length)
        write_summary(folder, series={"a": {}})
        rows = np.arange(8000 * length)
        write_series(folder / "a.csv", "time (s)" + ",a" * 80, [rows] + [rows % 7] * 80)
        write_fields(folder, range(140 * length), 0.01, lambda time: noise)
        command = ["time", "-f", "%M", CHYLE, "report", folder]
        kilobytes.append(int(subprocess.run(command, capture_output=True, check=True).stderr))
        assert (folder / "report.html").stat().st_size < 10e6
        assert data_of(folder / "report.html")["frames"][-1]["time"] == 140 * length - 1
        shutil.rmtree(folder)
    assert kilobytes[1] < kilobytes[0] + 5000
