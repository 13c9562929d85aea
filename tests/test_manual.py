"""The manual's links lead somewhere, its index is whole, and its first page works."""

import os
import re
import subprocess

from program import CHYLE, CONFIGS, ROOT, run

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def links_of(page):
    found = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_has_its_file_and_its_heading():
    links = [(page.name, *link) for page in PAGES for link in links_of(page)]
    broken = [
        (page, file.name, anchor)
        for page, file, anchor in links
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert len(links) > 100 and broken == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    assert set(ROOT.glob("docs/*.md")) - {file for file, _ in links_of(index)} == {index}


def test_the_jet_in_3d_gives_the_flow_that_its_page_says(tmp_path):
    page = (ROOT / "docs/three-d.md").read_text()
    (tmp_path / "jet.toml").write_text(re.findall(r"^```toml\n(.*?)^```", page, re.M | re.S)[0])
    assert abs(run(tmp_path / "jet.toml", tmp_path / "run")["outlet.flow"] - 0.628) < 0.001


def test_the_first_experiment_works_as_it_is_written(tmp_path):
    (tmp_path / "configs").symlink_to(CONFIGS)
    variables = os.environ | {"PATH": f"{CHYLE.parent}:{os.environ['PATH']}"}
    page = (ROOT / "docs/first-steps.md").read_text()
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S):
        if language == "toml":
            (tmp_path / text.split()[1]).write_text(text)
        else:
            subprocess.run(["bash", "-ec", text], cwd=tmp_path, env=variables, check=True)
    for made in ("both.html", "runs/viscosities/results.csv", "band.mp4"):
        assert (tmp_path / made).stat().st_size > 0
