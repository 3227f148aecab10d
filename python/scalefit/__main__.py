"""The `scalefit` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler only takes a note for the interpreter, which does not run again until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["scalefit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
