import signal

import pytest

# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """Runs go to runs/ under the working directory, unless they are told otherwise."""
    monkeypatch.chdir(tmp_path)
