"""The notebook and the guides to Python work as they are written."""

import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from program import ROOT


def test_the_notebook_fits_plots_and_shows_a_report_in_under_60_lines(tmp_path, monkeypatch):
    for variable in ("TMPDIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(ROOT / "docs/fit_muscle.ipynb", as_version=4)
    assert sum(len(cell.source.splitlines()) for cell in notebook.cells) < 60
    nbclient.NotebookClient(notebook, timeout=1200).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.get("text", "") for output in outputs)
    assert float(re.search(r"pumps (\S+) µL/hr", printed)[1]) == pytest.approx(15, abs=0.1)
    assert " of 5 s" in printed  # the bar
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/png", "text/html"} <= kinds


@pytest.mark.parametrize("page", ["python.md", "python-plugins.md"])
def test_a_guides_code_runs(page):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)
    script = ""
    for block in blocks:
        if named := re.match(r"# (\w+\.py)\n", block):
            Path(named[1]).write_text(block)
        else:
            script += block
    assert "chyle.run(" in script
    subprocess.run([sys.executable, "-c", script], check=True)
