"""The `megalo` command, which the package ships as a program: also `python -m megalo`."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    """Hand the arguments, the streams and the signals over to the program."""
    program = Path(__file__).with_name("megalo.exe" if sys.platform == "win32" else "megalo")
    arguments = [str(program), *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and the program deals with it.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(arguments))
    else:
        # Python ignores these, and the program would inherit that.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        os.execv(program, arguments)


if __name__ == "__main__":
    main()
