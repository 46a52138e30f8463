"""`python -m setl` is the `setl` command that the module carries."""

import os
import signal
import sys

from ._compiler import COMMAND


def main() -> None:
    for number in signal.SIGPIPE, signal.SIGXFSZ:  # which Python ignores
        signal.signal(number, signal.SIG_DFL)
    os.execv(COMMAND, ["setl", *sys.argv[1:]])


if __name__ == "__main__":
    main()
