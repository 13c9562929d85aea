"""The kept tests ask for clang++-16, which newer systems lack. There, their own clang serves."""

import os
import shutil

import pytest


@pytest.fixture(autouse=True)
def any_clang(tmp_path_factory, monkeypatch):
    if not shutil.which("clang++-16") and shutil.which("clang++"):
        folder = tmp_path_factory.mktemp("clang")
        (folder / "clang++-16").symlink_to(shutil.which("clang++"))
        monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")


def pytest_collection_modifyitems(items):
    if not shutil.which("clang++-16") and not shutil.which("clang++"):
        for item in (item for item in items if item.name.endswith("[clang]")):
            item.add_marker(pytest.mark.skip(reason="This system has no clang."))
