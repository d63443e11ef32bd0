"""The command on another platform, with paths that no single Windows code page can spell.

tools/test-platforms runs this, with the emulator and the program in MEGALO_COMMAND_LINE.
"""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NAME = "лист 板 Größe 🔥"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(NAME).mkdir()
    return Path(NAME)


def megalo(*arguments, code=0):
    command = [*shlex.split(os.environ["MEGALO_COMMAND_LINE"]), *arguments]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert result.returncode == code, result.stdout + result.stderr
    return result


def test_a_tour_is_found_replaced_and_checked(folder):
    problem, tour = folder / f"{NAME}.sop", folder / f"{NAME}.tour"
    shutil.copy(ROOT / "examples" / "data" / "courier.sop", problem)
    tour.write_text("an older file")
    solved = json.loads(megalo("solve", problem, "--method=full", "--tour", tour, "--json").stdout)
    assert (solved["status"], solved["cost"]) == ("optimal", 247)
    assert solved["nodes"] == [1, 3, 5, 8, 2, 7, 10, 6, 4, 9, 11, 12]
    assert json.loads(megalo("check", problem, tour, "--json").stdout)["cost"] == 247
    assert set(folder.iterdir()) == {problem, tour}


def test_a_sheet_is_cut(folder):
    drawing, gcode, picture = (folder / f"{NAME}.{kind}" for kind in ("dxf", "nc", "svg"))
    shutil.copy(ROOT / "tests" / "cases" / "rings.dxf", drawing)
    plan = json.loads(megalo("cut", drawing, "--gcode", gcode, "--svg", picture, "--json").stdout)
    assert plan["status"] == "optimal"
    assert sum(
        line.startswith("M3") and line != "M30" for line in gcode.read_text().splitlines()
    ) == len(plan["cuts"])
    assert picture.read_text("utf-8").rstrip().endswith("</svg>")


def test_the_input_is_never_overwritten(folder):
    problem = Path(shutil.copy(ROOT / "examples" / "data" / "courier.sop", folder))
    before = problem.read_bytes()
    refusal = megalo("solve", problem, "--tour", folder / ".." / problem, code=2)
    assert "is the input file" in refusal.stderr
    assert problem.read_bytes() == before


def test_a_missing_file_is_named(folder):
    assert f"{NAME}.tsp" in megalo("info", folder / f"{NAME}.tsp", code=2).stderr
