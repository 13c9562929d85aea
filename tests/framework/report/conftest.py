"""One browser for each file of tests."""

import pytest
from browser import Browser


@pytest.fixture(scope="module")
def chromium():
    with Browser() as browser:
        yield browser


@pytest.fixture
def browser(chromium):
    """No page may print to the console, or ask for anything."""
    yield chromium
    assert chromium.complaints() == []
