"""The SDK's reference, which Doxygen makes from its headers."""

import os
import subprocess

from program import ROOT


def test_the_reference_builds_without_a_fault_and_has_the_headers_words(tmp_path):
    environment = {**os.environ, "CHYLE_REFERENCE": str(tmp_path)}
    subprocess.run(["doxygen", "Doxyfile"], cwd=ROOT / "sdk", env=environment, check=True)
    assert "classchyle_1_1ForceLaw.html" in (tmp_path / "index.html").read_text()
    assert "in newtons" in (tmp_path / "classchyle_1_1ForceLaw.html").read_text()
