"""What each profile makes of a drawing, the origin, and how damage is told."""

import math
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import drawings
import ezdxf
import plans
import pytest
import shapely
from drawings import circle, rectangle
from programs import CASES, NEST, length, make

MACHINES = ["linuxcnc", "qtplasmac", "grbl-laser", "plasma"]
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def plate(tmp_path):
    """A part with a mark, a small round hole, a small square one and a large round one."""
    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    space.add_lwpolyline(rectangle(10, 10, 150, 80), format="xyb", close=True)
    space.add_circle((30, 50), 8, dxfattribs={"layer": "BOLTS"})
    space.add_lwpolyline(rectangle(50, 40, 20, 20), format="xyb", close=True)
    space.add_circle((120, 50), 25, dxfattribs={"color": 5})
    space.add_line((20, 20), (60, 20), dxfattribs={"layer": "ETCH"})
    document.saveas(tmp_path / "plate.dxf")
    return tmp_path / "plate.dxf"


def burns_by_contour(plate, folder, *arguments, **settings):
    program = make(plate, folder, *arguments, mark_layers="ETCH", sheet="none", **settings)
    burns, by_contour = iter(program.burns), {}
    for cut in program.report["cuts"]:
        by_contour[cut["contour"]] = [next(burns) for _ in range(cut["passes"])]
    assert next(burns, None) is None
    return program, [by_contour[contour] for contour in range(5)]


def check_time(program, dwell):
    """The report against the G-code, at the default rapid speed."""
    ends = [(0, 0)] + [burn.points[-1] for burn in program.burns]
    travel = sum(map(math.dist, ends, (burn.points[0] for burn in program.burns)))
    cutting = sum(60 * length(burn.points) / min(burn.feeds) for burn in program.burns)
    assert program.report["travel"] == pytest.approx(travel, rel=1e-4)
    assert program.report["time"] == pytest.approx(0.006 * travel + cutting + dwell, rel=1e-4)
    assert program.report["pierces"] == len(program.burns)


def profile_of(machine):
    command = [os.environ["MEGALO_COMMAND"], "machine", machine]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_linuxcnc_is_the_default(plate, tmp_path):
    assert make(plate, tmp_path).text == make(plate, tmp_path, machine="linuxcnc").text


@pytest.mark.parametrize("machine", MACHINES)
def test_a_printed_profile_is_the_machine(machine, plate, tmp_path):
    (tmp_path / "copy").write_text(profile_of(machine).stdout)
    copied = make(plate, tmp_path, machine=tmp_path / "copy")
    assert copied.text == make(plate, tmp_path, machine=machine).text
    assert "ignored" not in copied.kinds()


def test_flags_override_a_profile_wherever_they_stand(plate, tmp_path):
    program = make(plate, tmp_path, "--kerf=1", "--torch-on=M3 S7", machine="plasma")
    assert "kerf 1 mm" in program.text and "G38.2" not in program.text
    assert {burn.lines[0] for burn in program.burns} == {"M3 S7"}
    assert all("G1 Z1.5000 F1000.0000" in burn.lines for burn in program.burns)


def test_qtplasmac(plate, tmp_path):
    program, [[part], [bolt], [square], [bore], [mark]] = burns_by_contour(
        plate, tmp_path, machine="qtplasmac"
    )
    code = re.sub(r"\(.*\)", "", program.text)
    assert re.findall(r"F\S*", code) == ["F#<_hal[plasmac.cut-feed-rate]>"]
    assert not re.search(r"G4 |Z", code) and not program.report["damage"]
    assert (mark.lines[0], mark.lines[-1]) == ("M3 $1 S1", "M5 $1")
    assert mark.before[-3:-1] == ["T1 M6", "G43 H0"]
    assert program.burns[1].before[:2] == ["T0 M6", "G43 H0"]
    assert {(b.lines[0], b.lines[-1]) for b in program.burns[1:]} == {("M3 $0 S1", "M5 $0")}
    assert not any("M6" in line for line in part.lines + bore.lines)

    def words(burn):
        return [line if line[0] == "M" else line[:2] for line in burn.lines[1:-1]]

    slowly, back = ["M67 E3 Q60"], ["M63 P3", "M67 E3 Q0"]
    assert words(bolt) == [*slowly, "G1", "G3", "M62 P3", "G3", *back]
    assert words(square) == slowly + ["G1"] * (len(square.ends) - 1) + back
    assert words(bore) == ["G1", "G3", "G1"]
    circuit, overcut = bolt.points[1 : bolt.ends[2] + 1], bolt.points[bolt.ends[2] :]
    assert all(math.dist(p, (30, 50)) == pytest.approx(7.25, abs=1e-3) for p in circuit + overcut)
    assert [length(circuit), length(overcut)] == pytest.approx([math.tau * 7.25, 4], abs=0.01)
    slowed = {cut["contour"] for cut in program.report["cuts"] if cut["feed"] == 1200}
    assert slowed == {1, 2}


def test_an_overcut_is_at_most_half_a_circle(tmp_path):
    drawing = drawings.write(tmp_path / "a.dxf", [rectangle(10, 10, 30, 30), circle(25, 25, 1.5)])
    hole = make(drawing, tmp_path, machine="qtplasmac", sheet="none").burns[0]
    assert length(hole.points[hole.ends[2] :]) == pytest.approx(0.75 * math.pi, abs=0.01)


def test_a_laser_by_layer_and_colour(plate, tmp_path):
    processes = ["--process=layer b*: power=600, passes=3", "--process=colour 5: feed=500 power=9"]
    program, [[part], bolts, squares, bores, [mark]] = burns_by_contour(
        plate, tmp_path, *processes, machine="grbl-laser", power=800
    )
    assert "G4 " not in program.text and "M3" not in program.text
    assert [burn.lines[0] for burn in (part, *bolts, *squares, *bores, mark)] == [
        *("M4 S800", "M4 S600", "M4 S600", "M4 S600", "M4 S800", "M4 S9", "M4 S100")
    ]
    assert bolts[0].points == bolts[2].points
    assert (part.feeds, bores[0].feeds) == ({2000}, {500})
    check_time(program, dwell=0)

    program, burns = burns_by_contour(plate, tmp_path, passes=2)
    assert list(map(len, burns)) == [2, 2, 2, 2, 1]
    check_time(program, dwell=8 * 0.5)


@pytest.mark.parametrize(("units", "scale"), [("mm", 1), ("inch", 25.4)])
def test_a_plasma_table_probes_pierces_and_lowers(units, scale, plate, tmp_path):
    settings = {"machine": "plasma", "gcode_units": units, "probe_offset": 2, "mark_on": "M3 S1"}
    program, [[part], [bolt], *_] = burns_by_contour(plate, tmp_path, **settings)

    def heights(lines):
        found = (re.match(r"(\S+) Z(\S+)", line) for line in lines)
        return [(m[1], round(scale * float(m[2]), 3)) for m in found if m]

    assert heights(part.before)[-3:] == [("G38.2", -25), ("G92", -2), ("G0", 3.8)]
    assert [line.split()[0] for line in part.lines[:4]] == ["M3", "G1", "G4", "G1"]
    assert heights(part.lines) == [("G1", 1.5)] and heights(program.after) == [("G0", 10)]
    assert [*part.feeds, *bolt.feeds] == pytest.approx([2000, 1200])
    check_time(program, dwell=4 * 0.5)


def test_words_are_left_out(tmp_path):
    whole = make(NEST, tmp_path)
    bare = make(NEST, tmp_path, "--omit=g91.1, G17", "--omit=G40,G94,G4,G2,M2,comments")
    assert set(re.findall(r"[GM][\d.]+|[(IJ]", bare.text)) == {"G21", "G90", "G0", "G1", "M3", "M5"}
    for arcs, lines in zip(whole.burns[::5], bare.burns[::5], strict=True):
        paths = [shapely.LineString(burn.points) for burn in (arcs, lines)]
        assert paths[0].hausdorff_distance(paths[1]) < 0.011


@pytest.mark.skipif(not shutil.which("rs274"), reason="no rs274 (linuxcnc-uspace)")
@pytest.mark.parametrize("machine", MACHINES)
def test_linuxcnc_runs_each_profile(machine, plate, tmp_path):
    program, _ = burns_by_contour(plate, tmp_path, machine=machine)
    # Without a running machine there are no pins to read the feed from.
    (tmp_path / "a.nc").write_text(program.text.replace("#<_hal[plasmac.cut-feed-rate]>", "900"))
    (tmp_path / "a.ini").write_text("[TRAJ]\nSPINDLES = 3\n")
    (tmp_path / "a.tbl").write_text("T1 P1\n")
    command = ["rs274", "-i", "a.ini", "-t", "a.tbl", "-g", "a.nc"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert done.returncode == 0 and "PROGRAM_END" in done.stdout, done.stderr
    assert done.stdout.count("START_SPINDLE") == len(program.burns)
    assert done.stdout.count("ARC_FEED") == len(re.findall(r"^G[23] ", program.text, re.MULTILINE))


def lowest(program):
    return [min(axis) for axis in zip(*program.points(), strict=True)]


@pytest.mark.parametrize("shape", ["line", "arc"])
def test_the_corner_of_the_tool_paths_becomes_the_origin(shape, tmp_path):
    settings = {"kerf": 1.5, "lead_shape": shape}
    assert "negative" in make(CASES / "at-origin.dxf", tmp_path, **settings).kinds()
    program = make(CASES / "at-origin.dxf", tmp_path, origin="corner", **settings)
    assert lowest(program) == pytest.approx([0, 0], abs=1e-3)
    assert not re.search(r"[XY]-", program.text)
    assert not {"negative", "short-lead"} & set(program.kinds())


def test_the_stock_or_a_point_becomes_the_origin(tmp_path):
    shapes = [circle(60, 60, 20), rectangle(100, 30, 50, 50)]
    near = drawings.write(tmp_path / "near.dxf", shapes, rectangle(0, 0, 200, 100))
    shifted = [drawings.moved(c, 40000, -300) for c in (*shapes, rectangle(0, 0, 200, 100))]
    far = drawings.write(tmp_path / "far.dxf", shifted[:-1], shifted[-1])
    assert {"far", "negative"} <= set(make(far, tmp_path).kinds())
    assert "far" not in make(far, tmp_path, omit="G2").kinds()
    expected = make(near, tmp_path, "--return", start="5,7")
    for origin in ("corner", "40000, -300"):
        program = make(far, tmp_path, "--return", origin=origin, start="5,7")
        assert program.kinds() == expected.kinds() and program.end == (5, 7)
        assert program.report["time"] == pytest.approx(expected.report["time"])
        assert (program.report["origin_x"], program.report["origin_y"]) == (40000, -300)
        assert max(map(math.dist, program.points(), expected.points())) < 1e-3


def test_a_mark_must_not_fire_the_torch(plate, tmp_path):
    def warns(**settings):
        return "mark-fires" in burns_by_contour(plate, tmp_path, **settings)[0].kinds()

    assert warns(torch_on="M3") and warns(machine="plasma")
    assert warns(machine="linuxcnc", torch_on="M3")
    assert not warns() and not warns(torch_on="M3", mark_on="M3 S100")
    assert "mark-fires" not in make(plate, tmp_path, torch_on="M3").kinds()


def test_damage_is_said_drawn_and_can_fail(tmp_path):
    contours = [rectangle(10, 10, 60, 40), circle(40, 30, 0.5)]
    drawing = drawings.write(tmp_path / "a.dxf", contours)
    gcode, picture = tmp_path / "a.nc", tmp_path / "a.svg"
    common = [drawing, "--kerf=1.5", "--method=full", "--gcode", gcode, "--svg", picture]
    assert re.search(r"Status +optimal, .*DAMAGE.*swallowed", plans.run(*common).stdout)
    groups = {g.get("id"): g for g in ElementTree.parse(picture).iter(SVG + "g")}
    [sign] = groups["damage"]
    assert "no wider than the kerf" in "".join(sign.itertext())
    assert "DAMAGE" in "".join(groups["legend"].itertext())
    assert "DAMAGE" not in plans.run(*common, "--kerf=0.2", "--fail-on=damage").stdout
    plans.run(*common, "--fail-on=gouge,far")

    for kinds in (["damage"], ["all"], ["far", "swallowed"]):
        gcode.write_text("old")
        picture.unlink()
        done = plans.run(*common, *(f"--fail-on={kind}" for kind in kinds), code=1)
        assert '"swallowed"' in done.stderr and gcode.read_text() == "old" and picture.exists()
    assert plans.run(drawing, "--kerf=1.5", "--fail-on=damage", "--gcode=-", code=1).stdout == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--machine=qtplasma"], "linuxcnc, qtplasmac"),
        (["--machine", CASES / "rings.dxf"], 'rings.dxf: line 1: expected "name = value"'),
        (["--fail-on=gouges"], "gouge,"),
        (["--origin=middle"], "corner or X,Y"),
        (["--omit=G0"], "G91.1"),
        (["--process=ETCH=5"], "layer LIST"),
        (["--passes=1.5"], "whole number"),
        (["--rigidity=50"], "from 0 to 1"),
        (["--=1"], "unknown option"),
    ],
)
def test_bad_usage(arguments, words):
    assert words in plans.run(CASES / "rings.dxf", *arguments, code=2).stderr


def test_outputs_are_checked_first(tmp_path):
    profile = tmp_path / "profile"
    profile.write_text("kerf = 1\n")
    plans.run(NEST, "--machine", profile, "--gcode", profile, code=2)
    assert profile.read_text() == "kerf = 1\n"
    twice = ["--gcode", tmp_path / "y", "--svg", f"{tmp_path}/./y"]
    assert "both" in plans.run("absent.dxf", *twice, code=2).stderr
    assert profile_of("absent").returncode == 2


def test_json_that_is_redirected_to_an_output_is_refused(tmp_path):
    command = [os.environ["MEGALO_COMMAND"], "cut", CASES / "rings.dxf", "--gcode", tmp_path / "y"]
    for more, code in [(["--json"], 2), ([], 0)]:
        with (tmp_path / "y").open("w") as output:
            done = subprocess.run(
                [*command, *more], stdout=output, stderr=subprocess.PIPE, check=False
            )
        assert done.returncode == code
        assert (b"--json and --gcode" in done.stderr) == (code == 2)


def test_the_help_is_grouped():
    groups = re.findall(r"^(\S.*):\n((?: .*\n)+)", plans.run("--help").stdout, re.MULTILINE)
    flags = {heading: re.findall(r"^  --(\S+)", rows, re.MULTILINE) for heading, rows in groups}
    assert "rigidity" in flags["Rules of the sheet"] and "machine" in flags["The machine"]
    assert max(map(len, flags.values())) < 25


def test_the_pictured_nest_is_what_its_generator_writes(tmp_path):
    drawing = NEST.with_name("shop_nest.dxf")
    generator = [sys.executable, NEST.with_name("make_nest.py"), "shop"]
    written = subprocess.run(generator, capture_output=True, text=True, check=True).stdout
    assert written.replace("-0.0000", "0.0000") == drawing.read_text().replace("-0.0000", "0.0000")
    settings = {"machine": "qtplasmac", "mark_layers": "ETCH", "tabs": 2, "tabs_below": 60}
    program = make(drawing, tmp_path, rigidity=0.6, svg=tmp_path / "a.svg", **settings)
    assert program.kinds() == ["assumed"]
    groups = {g.get("id"): g for g in ElementTree.parse(tmp_path / "a.svg").iter(SVG + "g")}
    assert [len(groups[name]) for name in ("tabs", "marks", "zones")] == [4, 2, 9]
