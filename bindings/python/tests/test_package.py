"""The command that pip installs, and the order of the package's modules."""

import ast
import json
import subprocess
import sys
import sysconfig
from graphlib import TopologicalSorter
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


def imported(path):
    """The package's own modules that a file imports anywhere, also for type checks alone."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_no_imports_go_round_in_a_circle():
    graph = {path.stem: set(imported(path)) for path in Path(megalo.__file__).parent.glob("*.py")}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("_library") < order.index("_problem")
