"""The command, as `rdf-unparse` and as `python -m rdf_unparse`."""

import signal
import sys
from typing import NoReturn

from rdf_unparse import _native


def main() -> NoReturn:
    # Python's handler would only take note of Ctrl-C, and act when the command is done.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run(["rdf-unparse", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
