"""`megalo info` on drawings, and the flags that its warnings give to paste."""

import json
import math
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
BRACKET = ROOT / "examples" / "data" / "bracket.svg"


def run(*arguments, given=None):
    command = [os.environ["MEGALO_COMMAND"], *arguments]
    return subprocess.run(command, input=given, capture_output=True, check=False)


def result(*arguments, given=None):
    done = run(*arguments, "--json", given=given)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_tables_have_counts_and_lengths():
    info = result("info", CASES / "colours.dxf", "--mark-colors", "5", "--mark-colours", "3")
    assert [info[key] for key in ("left", "bottom", "width", "height")] == [10, 10, 100, 60]
    assert [info[key] for key in ("parts", "holes", "marks")] == [1, 1, 1]
    assert [(row["name"], row["shapes"], row["marked"]) for row in info["colours"]] == [
        ("1", 2, 0),
        ("5", 1, 1),
    ]
    assert info["layers"][0]["length"] == pytest.approx(460 + 8 * math.pi)
    assert [row["name"] for row in info["linetypes"]] == ["Continuous"]


def test_the_manual_shows_what_is_printed():
    done = run("info", BRACKET)
    printed = (done.stderr + done.stdout).decode().replace("\r", "")
    assert printed in (ROOT / "docs" / "drawings.md").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("path", [CASES / "sign.dxf", BRACKET, ROOT / "examples/data/board.tsp"])
def test_a_pipe_is_told_by_its_content(path, encoding):
    piped = result("info", "-", given=path.read_text("utf-8").encode(encoding))
    assert piped == result("info", path)


def test_flags_for_the_other_kind_of_file_are_refused():
    assert (
        b"is for drawings" in run("info", ROOT / "examples/data/board.tsp", "--units", "mm").stderr
    )
    assert b"is a drawing" in run("info", BRACKET, "--objective", "latency").stderr
    done = run("info", "-", given=b"AC1032\0\0")
    assert (done.returncode, b"DWG" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("path", "roles"),
    [
        (CASES / "bend-lines.dxf", ["part"]),
        (CASES / "colours.dxf", ["mark", "hole", "part"]),
        (CASES / "countersink.dxf", ["hole", "part"]),
        (BRACKET, ["mark", "hole", "hole", "hole", "part"]),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_flags_of_the_warnings_give_the_plan_that_is_meant(path, roles):
    texts = "\n".join(warning["text"] for warning in result("info", path)["warnings"])
    flags = shlex.split(" ".join(re.findall(r"give (--\S+ \S+)", texts)), comments=True)
    plan = result("cut", path, "--kerf", "1.5", "--work-limit", "1e7", *flags)
    assert [cut["role"] for cut in plan["cuts"]] == roles
    assert not any("give --" in warning["text"] for warning in plan["warnings"])
