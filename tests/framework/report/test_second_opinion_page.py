"""The page of a second opinion."""

from browser import Browser
from program import RUBBER_BAND
from studies import converge, convergence


def test_the_page_names_each_result_that_moves(tmp_path):
    coarse = ["time.end=0.5", "time.type=euler", "coupling.type=peskin3"]
    converge(RUBBER_BAND, tmp_path / "out", *coarse, flags=["--methods"])
    moving = [
        result["label"]
        for results in convergence(tmp_path / "out")["results"].values()
        for result in results.values()
        if result["verdict"] == "moves"
    ]
    with Browser() as browser:
        browser.open(tmp_path / "out" / "report.html")
        text = browser.one("body").text
        assert moving and all(label in text for label in moving)
        assert browser.complaints() == []
