"""The page of a second opinion."""

from browser import Browser
from program import CONFIGS
from studies import converge, convergence


def test_the_page_names_each_result_that_moves(tmp_path):
    converge(
        CONFIGS / "flapping_filament.toml", tmp_path / "out", "time.end=0.5 s", flags=["--methods"]
    )
    moving = [
        f"{gauge}.{name}"
        for gauge, results in convergence(tmp_path / "out")["results"].items()
        for name, result in results.items()
        if result["verdict"] == "moves"
    ]
    with Browser() as browser:
        browser.open(tmp_path / "out" / "report.html")
        text = browser.one("body").text
        assert moving and all(name in text for name in moving)
        assert browser.complaints() == []
