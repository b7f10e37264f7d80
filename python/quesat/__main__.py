"""The `quesat` command."""

import signal
import sys

from quesat import _core
from quesat._cluster import run_at_address


def main() -> int:
    # The core sees to Ctrl-C and closed pipes itself, as the compiled program does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(
        signal.SIGPIPE, signal.SIG_IGN if any(word.startswith("--scheduler") for word in sys.argv) else signal.SIG_DFL
    )
    return _core.main(sys.argv[1:], run_at_address)


if __name__ == "__main__":
    sys.exit(main())
