"""The command that pip installs."""

import json
import subprocess
import sys
import sysconfig
from pathlib import Path

import megalo
import pytest
from conftest import DATA


@pytest.mark.parametrize(
    "command",
    [[Path(sysconfig.get_path("scripts")) / "megalo"], [sys.executable, "-m", "megalo"]],
    ids=["script", "module"],
)
def test_the_command_gets_its_arguments_and_streams(command):
    def run(*arguments, text=""):
        return subprocess.run([*command, *arguments], input=text, capture_output=True, text=True)

    solved = run("solve", "-", "--json", text=(DATA / "courier.sop").read_text())
    assert (solved.returncode, json.loads(solved.stdout)["cost"]) == (0, 247)
    assert run("--version").stdout == f"megalo {megalo.__version__}\n"
    refused = run("solve", "no such file")
    assert refused.returncode == 2
    assert "'no such file'" in refused.stderr
