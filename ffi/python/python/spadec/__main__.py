"""The `spadec` program."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would only take note of Ctrl-C until the program had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.program(["spadec", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
