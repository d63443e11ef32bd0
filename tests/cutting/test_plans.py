"""Plans judged from their G-code by shapely, ezdxf and LinuxCNC, and the command itself."""

import csv
import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import drawings
import ezdxf
import plans
import pytest
from drawings import circle, rectangle

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
NEST = ROOT / "examples" / "data" / "nest.dxf"
DATA = Path(os.environ.get("MEGALO_DATA", ""))
PLASMA = {"kerf": 1.5, "lead_in": 5, "lead_out": 3, "void_gap": 20}
SVG = "{http://www.w3.org/2000/svg}"

needs_data = pytest.mark.skipif("MEGALO_DATA" not in os.environ, reason="no MEGALO_DATA")
needs_rs274 = pytest.mark.skipif(not shutil.which("rs274"), reason="no rs274 (linuxcnc-uspace)")


@pytest.mark.parametrize("seed", range(12))
def test_random_shapes(seed, tmp_path):
    contours, stock = drawings.random_sheet(seed)
    rng = random.Random(seed)
    settings = {
        "kerf": [0, 0.2, 1, 2, 1.7, 1][seed % 6],
        "lead_in": rng.choice([0, 1, 3, 8]),
        "lead_out": rng.choice([0, 2]),
        "lead_shape": rng.choice(["line", "arc"]),
        "direction": rng.choice(["cw", "ccw"]),
        "void_gap": rng.choice([0, 5, 15, 40]),
    }
    plan = plans.make(drawings.write(tmp_path / "a.dxf", contours, stock), tmp_path, **settings)
    nest = plans.Nest([drawings.flatten(c) for c in contours], drawings.flatten(stock))
    plans.check(plan, nest, settings["kerf"], settings["void_gap"], settings["direction"] == "cw")


def test_no_lead_starts_at_a_cusp(tmp_path):
    contours = [rectangle(-9, -9, 30, 30), [(0, 0, 0), (8, 0, 0), (8, 6, -1), (0, 6, 0)]]
    drawing = drawings.write(tmp_path / "a.dxf", contours)
    for start in ("0,9", "8,9"):
        plan = plans.make(drawing, tmp_path, kerf=0, sheet="none", start=start)
        nest = plans.Nest([drawings.flatten(c) for c in contours])
        plans.check_leads(nest, plan.cuts[0], 0)


@pytest.mark.parametrize("units", ["mm", "inch"])
def test_the_example_nest(units, tmp_path):
    plan = plans.make(NEST, tmp_path, gcode_units=units, **PLASMA)
    plans.check(plan, plans.Nest(*drawings.read(NEST)), 1.5, 20)
    assert plan.report["breaches"] == []
    assert [warning["kind"] for warning in plan.report["warnings"]] == ["assumed"]


def test_the_example_nest_is_what_its_generator_writes():
    generator = [sys.executable, NEST.with_name("make_nest.py")]
    written = subprocess.run(generator, capture_output=True, text=True, check=True).stdout
    assert written.replace("-0.000000", "0.000000") == NEST.read_text().replace(
        "-0.000000", "0.000000"
    )


@needs_data
@pytest.mark.parametrize("name", ["e1x_3", "p3xl_5", "timed-24-19"])
def test_public_sheets(name, tmp_path):
    drawing = DATA / "sheets" / f"{name}.dxf"
    plan = plans.make(drawing, tmp_path, **PLASMA)
    plans.check(plan, plans.Nest(*drawings.read(drawing)), 1.5, 20)


@needs_data
@pytest.mark.parametrize(("name", "scale"), [("chute_lines", 1), ("circles_inch", 25.4)])
def test_public_nests_in_loose_pieces(name, scale, tmp_path):
    drawing = DATA / "drawings" / f"nest_{name}.dxf"
    plan = plans.make(drawing, tmp_path, kerf=0.3, void_gap=5, sheet="none")
    plans.check(plan, plans.Nest(drawings.read_loose(drawing, scale)), 0.3, 5)


@needs_data
def test_every_public_drawing_is_cut_in_full(tmp_path):
    with (DATA / "drawings.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        drawing = DATA / "drawings" / row["file"]
        if row["status"] == "ok":
            plan = plans.make(drawing, tmp_path, kerf=0, lead_in=0, lead_out=0, sheet="none")
            scale = 25.4 if "inch" in row["insunits"] else 1
            length = sum(cut.line().length for cut in plan.cuts)
            assert math.isclose(length, scale * float(row["length"]), rel_tol=2e-3), row["file"]
            assert len(plan.cuts) == int(row["closed"]) + int(row["open"])
        else:
            plan = plans.make(drawing, tmp_path)
            assert plan.report["warnings"] and len(plan.cuts) > 0.8 * int(row["closed"])
        plans.check_totals(plan)


def awkward_names(folder):
    names = ["x) M3 (MSG,<b>&'\"", "Слой!~%" + "ж" * 200]
    document = ezdxf.new("R2010", units=4)
    for i in range(2):
        document.modelspace().add_circle((30 * i, 0), 5, dxfattribs={"layer": f"name{i}"})
    document.saveas(folder / "names.dxf")
    text = (folder / "names.dxf").read_text(encoding="utf-8")
    text = text.replace("name0", names[0]).replace("name1", names[1])
    (folder / "names.dxf").write_text(text, encoding="utf-8")
    return folder / "names.dxf", names


def test_names_stay_text(tmp_path):
    drawing, names = awkward_names(tmp_path)
    plan = plans.make(drawing, tmp_path, svg=tmp_path / "a.svg")
    assert [cut["layer"][:50] for cut in plan.report["cuts"]] == [name[:50] for name in names]
    assert len(plan.cuts) == 2
    assert not re.search(r"[!~%?]|^.{200}", plan.gcode.read_text("utf-8"), re.MULTILINE)
    titles = [title.text for title in ElementTree.parse(tmp_path / "a.svg").iter(SVG + "title")]
    assert titles[1] == "cut 1: contour 0, part, layer " + names[0]


@needs_rs274
@pytest.mark.parametrize("units", ["mm", "inch"])
def test_linuxcnc_makes_the_same_moves(units, tmp_path):
    shapes = drawings.write(tmp_path / "a.dxf", *drawings.random_sheet(3))
    for drawing in (NEST, shapes, awkward_names(tmp_path)[0]):
        plan = plans.make(drawing, tmp_path, gcode_units=units, lead_shape="arc", kerf=1)
        done = subprocess.run(
            ["rs274", "-g", plan.gcode], capture_output=True, text=True, cwd=tmp_path, check=False
        )
        assert done.returncode == 0 and "PROGRAM_END" in done.stdout, done.stderr
        fed = re.findall(r"(?:STRAIGHT|ARC)_FEED\((\S+), (\S+),", done.stdout)
        # The G1 before a dwell is a move to where the tool is.
        ends = [end for cut in plan.cuts for end in cut.ends[0 if cut.dwell else 1 :]]
        scale = 25.4 if units == "inch" else 1
        for (x, y), end in zip(fed, ends, strict=True):
            assert math.dist((scale * float(x), scale * float(y)), end) < 0.003


def test_the_picture_shows_the_plan(tmp_path):
    contours = [circle(12 * (i % 20), 12 * (i // 20), 5) for i in range(300)]
    drawing = drawings.write(tmp_path / "a.dxf", contours)
    plan = plans.make(drawing, tmp_path, svg=tmp_path / "a.svg", void_gap=14, **{"return": True})
    groups = {g.get("id"): g for g in ElementTree.parse(tmp_path / "a.svg").iter(SVG + "g")}
    for name in ("material", "cuts", "leads", "pierces"):
        assert len(groups[name]) == 300
    assert len(groups["travel"]) == 301
    assert len(groups["breaches"]) == len(plan.report["breaches"]) > 0
    assert len({number.text for number in groups["order"]}) > 290
    assert float(groups["order"].get("font-size")) >= 8
    assert "breach" in groups["legend"].itertext()


def test_the_summary_and_warnings():
    done = plans.run(CASES / "void-impossible.dxf", "--void-gap", 20, "--method", "full")
    assert re.search(r"Drawing +2 parts\n.*\nStatus +optimal\nMachine time", done.stdout)
    assert "20 mm, 1 breach\n" in done.stdout
    assert re.search(r"warning: contour \d is pierced", done.stderr)
    done = plans.run(NEST, "--void-gap", 20, "--work-limit", 0)
    assert "obeyed" in done.stdout and "gap" in done.stdout and "note: " in done.stderr


def test_strict_writes_nothing(tmp_path):
    out = tmp_path / "a.nc"
    out.write_text("old")
    strictly = plans.flags(void_gap=20, strict=True, gcode=out, json=True)
    done = plans.run(CASES / "void-impossible.dxf", *strictly, code=1)
    report = json.loads(done.stdout)
    assert (report["status"], report["cost"], report["cuts"]) == ("infeasible", None, [])
    assert "contour" in done.stderr and out.read_text() == "old"


def test_own_lines_and_marks(tmp_path):
    drawing = drawings.write(tmp_path / "a.dxf", [circle(0, 0, 5)], layer="etch")
    own = ["--header=%", "--header=G54", "--mark-on=M4 S7", "--footer=M30", "--footer=%"]
    marks = ["--mark-layers=etch", "--mark-layers=other", "--start=1, -2", "--return"]
    lines = plans.run(drawing, *own, *marks, "--gcode", "-").stdout.splitlines()
    assert lines[:2] == ["%", "G54"] and "M4 S7" in lines
    assert lines[-3:] == ["G0 X1.0000 Y-2.0000", "M30", "%"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--kerf=-1"], "--kerf: kerf takes a number"),
        (["--units=mile"], "--units"),
        (["--start=3"], "X,Y"),
        (["--start=3,y"], "--start"),
        (["--sheet=absent"], "absent"),
        (["--layers=absent"], "nothing to cut"),
        (["--gcode=-", "--json"], "standard output"),
        (["--gcode=a", "--svg=a"], "both"),
        (["--svg", CASES / "rings.dxf"], "rings.dxf"),
        (["--gcode=/no/such/folder.nc", "--svg=/no/such/folder.svg"], "folder.svg"),
    ],
)
def test_bad_usage(arguments, words):
    assert words in plans.run(CASES / "rings.dxf", "--method=full", *arguments, code=2).stderr


def test_a_missing_file_and_help():
    assert "absent.dxf" in plans.run("absent.dxf", code=2).stderr
    assert re.search(r"--kerf MM +Width.*default 0.2", plans.run("--help").stdout)
