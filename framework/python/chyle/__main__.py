"""The chyle command: the program's own, within an interpreter, so that plugins may be in Python."""

import os
import signal
import sys

from . import _core


def main() -> int:
    for number in (signal.SIGINT, signal.SIGPIPE):  # as in the program, which sets its own
        signal.signal(number, signal.SIG_DFL)
    return _core.command_line([os.fsencode(word) for word in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
