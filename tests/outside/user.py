"""A user's shell."""

import os
import shutil
import subprocess

import pytest

# Meson's tests get these from the build under test, but a user would not have them.
UNSET = ("LD_LIBRARY_PATH", "MALLOC_PERTURB_", "MEGALO_LIB_DIR")


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"{missing} not installed")


def run(command, folder, **variables):
    """Run a shell command that must work, and give what it printed."""
    inherited = {name: value for name, value in os.environ.items() if name not in UNSET}
    done = subprocess.run(
        ["sh", "-ec", command],
        cwd=folder,
        env=inherited | {name: str(value) for name, value in variables.items()},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        pytest.fail(f"{command}\nexit {done.returncode}\n{done.stdout}{done.stderr}", pytrace=False)
    return done.stdout
