"""Common lines, tabs and slits, judged by the metal that the G-code leaves."""

import itertools
import math
import os
import random
import re
from pathlib import Path

import drawings
import metal
import nests
import plans
import pytest
import shapely
from drawings import circle, flatten, rectangle
from shapely import LineString, Point, box

CASES = Path(__file__).parents[1] / "cases"
KERF = 1.5


def seeds(count):
    return range(max(1, round(count * float(os.environ.get("MEGALO_SCALE", "1")))))


def make(drawing, folder, **settings):
    """A plan that claims to spoil nothing."""
    plan = plans.make(drawing, folder, **{"kerf": KERF, "sheet": "none"} | settings)
    assert [warning for warning in plan.report["warnings"] if warning["damage"]] == []
    plans.check_totals(plan, returns="return" in settings)
    return plan


def random_settings(rng):
    return {
        "kerf": rng.choice([0.2, 1, 1.5]),
        "lead_shape": rng.choice(["line", "arc"]),
        "direction": rng.choice(["cw", "ccw"]),
        "seed": rng.randrange(100),
    } | rng.choice([{}, {}, {"one_part": True}, {"void_gap": 6}, {"return": True}])


@pytest.mark.parametrize("seed", seeds(12))
def test_random_bricks(seed, tmp_path):
    rng = random.Random(seed)
    settings = random_settings(rng)
    # Touching, a kerf apart, and so near that the two kerfs leave no web.
    gap = [0, 1, 0, 1, 1.6, 2][seed % 6] * settings["kerf"]
    outlines = nests.bricks(rng, gap, settings["kerf"], rng.choice([60, 90, 150]))
    contours, parts = nests.furnish(rng, outlines, rng.choice([3, 9]))
    plan = make(nests.write(tmp_path / "a.dxf", contours), tmp_path, **settings)
    metal.check(plan, parts, settings["kerf"])
    touching = sum(lines is not None and lines.length > 1 for lines in metal.common_lines(parts))
    assert min(touching, 21) == len(plan.warnings("common-line")) or touching > 20


@pytest.mark.parametrize("seed", seeds(6))
def test_random_patches_drawn_whole_twice_or_once(seed, tmp_path):
    rng = random.Random(seed)
    settings = random_settings(rng) | rng.choice([{}, {}, {"kerf": 0}])
    contours, parts = nests.furnish(rng, nests.patches(rng, rng.choice([60, 120])))
    sides = nests.sides_of(contours, once=seed % 3 == 2)
    rng.shuffle(sides)
    drawing = nests.write(tmp_path / "a.dxf", *(([], sides) if seed % 3 else (contours, [])))
    metal.check(make(drawing, tmp_path, **settings), parts, settings["kerf"])


@pytest.mark.parametrize("seed", seeds(4))
def test_random_fans(seed, tmp_path):
    rng = random.Random(seed)
    settings = random_settings(rng)
    contours, parts = nests.furnish(rng, nests.fan(rng, seed % 2 * settings["kerf"]))
    plan = make(nests.write(tmp_path / "a.dxf", contours), tmp_path, **settings)
    metal.check(plan, parts, settings["kerf"])


@pytest.mark.parametrize("seed", seeds(4))
def test_random_parts_in_a_hole(seed, tmp_path):
    rng = random.Random(seed)
    settings = random_settings(rng)
    gap = seed % 2 * settings["kerf"]
    boxes = nests.tiles(rng, 20, 20, 90, 60)[rng.choice([0, 0, 1]) :]
    inner = [rectangle(x + gap / 2, y + gap / 2, w - gap, h - gap) for x, y, w, h in boxes]
    frame = [rectangle(5, 5, 120, 90), rectangle(20 - gap / 2, 20 - gap / 2, 90 + gap, 60 + gap)]
    parts = [flatten(frame[0]).difference(flatten(frame[1])), *map(flatten, inner)]
    plan = make(nests.write(tmp_path / "a.dxf", frame + inner), tmp_path, **settings)
    metal.check(plan, parts, settings["kerf"])


@pytest.mark.parametrize("seed", seeds(8))
def test_random_open_paths_over_holes(seed, tmp_path):
    rng = random.Random(seed)
    settings = random_settings(rng)
    lines = []
    for i in range(rng.randint(3, 9)):
        ends = [(15, rng.uniform(20, 140)), (145, rng.uniform(20, 140))]
        lines.append([(x, y, 0) if i % 2 else (y, x, 0) for x, y in ends])
    cuts = shapely.MultiLineString([[point[:2] for point in line] for line in lines])
    places = itertools.product(range(25, 140, 14), repeat=2)
    holes = [
        circle(*at, 2.5) for at in places if cuts.distance(Point(at)) > 7 and rng.random() < 0.3
    ]
    drawing = nests.write(tmp_path / "a.dxf", [rectangle(5, 5, 150, 150), *holes], lines)
    plan = plans.make(drawing, tmp_path, sheet="none", **settings)
    assert plan.warnings("loose") == [] and len(plan.cuts) <= 1 + len(holes) + 2 * len(lines)
    metal.cut_out(plan, settings["kerf"])


@pytest.mark.parametrize(("gap", "shape"), [(3.2, "line"), (3.5, "line"), (3.5, "arc")])
def test_leads_keep_thin_webs_whole(gap, shape, tmp_path):
    places = itertools.product(range(6), repeat=2)
    squares = [rectangle(10 + (20 + gap) * i, 10 + (20 + gap) * k, 20, 20) for i, k in places]
    metal.cut_out(make(nests.write(tmp_path / "a.dxf", squares), tmp_path, lead_shape=shape), KERF)


def case(name, folder, **settings):
    return make(CASES / f"{name}.dxf", folder, **settings)


def assert_sizes(pieces, width, height):
    assert [metal.size_of(p) for p in pieces] == [pytest.approx((width, height), abs=0.01)] * len(
        pieces
    )


def test_parts_drawn_touching(tmp_path):
    plan = case("common-touching", tmp_path, method="auto", work_limit=1e9)
    assert_sizes(metal.check(plan, [box(10, 10, 60, 40), box(60, 10, 110, 40)], KERF), 49.25, 30)
    assert ["49.25 x 30" in w["text"] for w in plan.warnings("common-line")] == [True, True]
    assert plan.report["status"] == "optimal"
    bare = case("common-touching", tmp_path, kerf=0, lead_in=0, lead_out=0)
    assert bare.report["cut_length"] == pytest.approx(290)


@pytest.mark.parametrize("leads", [{}, {"lead_in": 0, "lead_out": 0}])
def test_parts_one_kerf_apart(leads, tmp_path):
    plan = case("common-spaced", tmp_path, **leads)
    places = itertools.product((10, 61.5, 113, 164.5), (10, 41.5, 73))
    assert_sizes(metal.check(plan, [box(x, y, x + 50, y + 30) for x, y in places], KERF), 50, 30)
    assert plan.report["cut_length"] - plan.report["lead_length"] < 1300
    assert plan.report["pierces"] <= 12 and plan.report["warnings"] == []


def check_slotted(plan, plates, slots):
    parts = [plate.difference(shapely.union_all(slots)) for plate in plates]
    pieces = metal.check(plan, parts, KERF)
    for slot in slots:
        across = LineString([(0, slot.centroid.y), (200, slot.centroid.y)])
        gaps = shapely.get_parts(across.difference(shapely.union_all(pieces)))
        assert [gap.length for gap in gaps if gap.intersects(slot)] == [pytest.approx(4, abs=0.01)]
    inside = shapely.union_all(pieces).buffer(-metal.SLACK)
    assert not any(inside.intersects(metal.kerf_of(cut.line(), KERF)) for cut in plan.cuts)


def test_slots_between_parts_are_scrap(tmp_path):
    plan = case("common-slots", tmp_path)
    plates = [box(10, y, 70, y + 30) for y in (10, 40, 70)]
    check_slotted(plan, plates, [box(38, y, 42, y + 15) for y in (25, 55, 85)])
    assert len(plan.warnings("face")) == 2


def test_open_paths_that_end_on_others_make_parts(tmp_path):
    plan = case("common-tees", tmp_path)
    slots = [box(x, y, x + 4, y + 15) for x in (30, 60) for y in (40, 70)]
    check_slotted(plan, [box(10, y, 90, y + 30) for y in (10, 40, 70)], slots)
    assert len({cut["contour"] for cut in plan.report["cuts"]}) == 3


def test_the_flag_in_a_warning_changes_the_face(tmp_path):
    guess = case("common-slots", tmp_path).warnings("face")[0]
    plan = case("common-slots", tmp_path, part_at=re.search(r"--part-at (\S+)", guess["text"])[1])
    piece = metal.cut_out(plan, KERF).piece_at(Point(guess["x"], guess["y"]))
    assert_sizes([piece], 4 - KERF, 15 - KERF)
    assert len({cut["contour"] for cut in plan.report["cuts"]}) == 4
    assert len(plan.warnings("face")) == 1


def test_a_point_makes_scrap_of_a_cell(tmp_path):
    cells = [rectangle(10 + 30 * i, 10 + 30 * k, 30, 30) for i in range(3) for k in range(3)]
    drawing = nests.write(tmp_path / "a.dxf", [], nests.sides_of(cells, once=True))
    plan = make(drawing, tmp_path, scrap_at="55,55;55,20;500,0", part_at="200,0")
    metal.check(plan, [flatten(cell) for cell in cells[:3] + cells[5:]], KERF)
    assert [(w["x"], w["y"]) for w in plan.warnings("face")] == [(200, 0)]
    assert len(plan.warnings("skipped")) == 2


def test_parts_drawn_as_the_lines_between_two_others(tmp_path):
    ends = [rectangle(10, 10, 30, 30), rectangle(70, 10, 30, 30)]
    lines = [[(40, y, 0), (70, y, 0)] for y in (10, 40)]
    plan = make(nests.write(tmp_path / "a.dxf", ends, lines), tmp_path)
    metal.check(plan, [box(x, 10, x + 30, 40) for x in (10, 40, 70)], KERF)


def test_a_hole_comes_before_the_paths_that_free_it(tmp_path):
    for start in ("0,0", "40,50", "210,50"):
        plan = plans.make(
            CASES / "freed.dxf", tmp_path, kerf=KERF, start=start, method="full", work_limit=1e9
        )
        roles = [cut["role"] for cut in plan.report["cuts"]]
        assert roles[-2:] == ["open", "part"] and plan.report["status"] == "optimal"
        metal.cut_out(plan, KERF)


def test_a_star_of_lines_needs_a_line_cut_in_parts(tmp_path):
    tips = [drawings.moved([(40, 0, 0)], 50, 50, 0.8 * math.pi * i)[0] for i in range(6)]
    lines = [
        [[a + t * (b - a) for a, b in zip(start, end, strict=True)] for t in (-0.08, 1.08)]
        for start, end in itertools.pairwise(tips)
    ]
    plan = make(nests.write(tmp_path / "a.dxf", [], lines), tmp_path)
    assert len(metal.cut_out(plan, KERF).loose) == 6 and 5 < len(plan.cuts) <= 7
    assert plan.report["cut_length"] == pytest.approx(sum(math.dist(*line) for line in lines))


def tabs_of(plate, part, kerf):
    """The width of each bridge from a part, halfway across the kerf. The part must be whole."""
    assert plate.piece_at(part.representative_point()).buffer(metal.SLACK).contains(part)
    rim = shapely.Polygon(part.exterior).buffer(kerf / 2, quad_segs=32).exterior
    solid = shapely.union_all([plate.held, *plate.loose])
    return list(shapely.get_parts(shapely.line_merge(rim.intersection(solid))))


@pytest.mark.parametrize("shape", ["line", "arc"])
def test_drawn_tabs_keep_their_width(shape, tmp_path):
    plan = case("drawn-tabs", tmp_path, lead_shape=shape)
    plate = metal.cut_out(plan, KERF)
    part = box(10, 10, 110, 70).difference(Point(35, 40).buffer(8, 64))
    assert plate.piece_at(Point(80, 40)) is plate.held
    assert [tab.length for tab in tabs_of(plate, part, KERF)] == [pytest.approx(1, abs=0.02)] * 2
    assert plate.held.buffer(-0.45).contains(LineString([(60, 0), (60, 80)]))
    assert all(cut["lead_in"] > 2.9 and cut["lead_out"] > 0.9 for cut in plan.report["cuts"])


def test_a_corner_that_overshoots_closes(tmp_path):
    plan = case("overshoot", tmp_path)
    part = box(10, 10, 110, 70).difference(Point(40, 40).buffer(8, 64))
    assert_sizes(metal.check(plan, [part], KERF), 100, 60)
    assert [(w["x"], w["y"]) for w in plan.warnings("overshoot")] == [pytest.approx((10, 10))]


@pytest.mark.parametrize("seed", seeds(6))
def test_random_tails(seed, tmp_path):
    """Each end of each side stops at its corner, or runs on."""
    rng = random.Random(seed)
    corners = drawings.moved(rectangle(0, 0, 60, 40), 100, 100, rng.uniform(0, 7))
    sides = []
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        back, on = (rng.choice([0, 0.3, 1.2]) / math.dist(start, end) for _ in range(2))
        sides.append(
            [[a + t * (b - a) for a, b in zip(start, end, strict=True)] for t in (-back, 1 + on)]
        )
    rng.shuffle(sides)
    plan = make(nests.write(tmp_path / "a.dxf", [], sides), tmp_path)
    metal.check(plan, [flatten(corners)], KERF)
    assert len(plan.cuts) == 1 and plan.warnings("overshoot")


def test_a_slit_is_cut_along_its_middle_if_asked(tmp_path):
    assert plans.make(CASES / "slit.dxf", tmp_path, kerf=KERF).warnings("swallowed")
    plan = case("slit", tmp_path, slits=True)
    assert len(plan.cuts) == 2 and len(plan.warnings("slit")) == 1
    assert sorted(plan.cuts[0].ends) == [pytest.approx((50.6, y), abs=0.06) for y in (20.6, 59.4)]


def slot_along(*points):
    return [
        (x, y, 0)
        for x, y in LineString(points)
        .buffer(0.5, cap_style="flat", join_style="mitre")
        .exterior.coords[:-1]
    ]


@pytest.mark.parametrize(
    ("slot", "passes"),
    [
        (slot_along((30, 30), (60, 30), (60, 50)), 1),
        ([(45, 30, 0), (60, 30, 1), (60, 31, 0), (30, 31, 1), (30, 30, 0)], 1),
        ([(70, 30, 1), (30, 30, 0), (31, 30, -1), (69, 30, 0)], 1),
        (slot_along((50, 0), (50, 30)), 1),
        (slot_along(*((30 + i, 40 + 8 * math.sin(i / 6)) for i in range(40))), 1),
    ],
    ids=["bent", "begun on a wall", "curved", "open to the edge", "wavy"],
)
def test_slits_of_other_shapes(slot, passes, tmp_path):
    plate, slit = rectangle(10, 10, 80, 60), flatten(slot)
    contours = [plate, slot]
    if not flatten(plate).contains(slit):
        contours = [[(x, y, 0) for x, y in flatten(plate).difference(slit).exterior.coords[:-1]]]
    plan = make(nests.write(tmp_path / "a.dxf", contours), tmp_path, slits=True)
    assert len(plan.cuts) == 1 + passes
    piece = metal.cut_out(plan, KERF).piece_at(Point(15, 15))
    assert piece.intersection(slit).area < 0.2
    assert piece.buffer(metal.SLACK).contains(
        flatten(plate).difference(slit.buffer(0.26 if len(slot) != 6 else 0.4))
    )


@pytest.mark.parametrize("seed", seeds(6))
def test_random_parts_with_tabs(seed, tmp_path):
    rng = random.Random(seed)
    kerf, count, width = rng.choice([0.2, 1.5]), rng.randint(1, 4), rng.choice([0.5, 2])
    outlines = [
        *nests.bricks(rng, 9, kerf, 80),
        circle(-20, 20, 9),
        [(-40, 50, 0), (-9, 50, 0), (-9, 80, 0)],
    ]
    outlines = [outline for outline in outlines if flatten(outline).length > 50]
    contours, parts = nests.furnish(rng, outlines)
    settings = {
        "tabs": count,
        "tab_width": width,
        "kerf": kerf,
        "direction": rng.choice(["cw", "ccw"]),
    }
    plan = make(nests.write(tmp_path / "a.dxf", contours), tmp_path, **settings)
    plate = metal.cut_out(plan, kerf)
    assert plan.warnings("tabs") == [] and plan.report["lifts"] == 0
    for part in parts:
        whole = part.buffer(-kerf / 2).buffer(kerf / 4)
        tabs = [tab for tab in tabs_of(plate, part.buffer(0), kerf) if tab.length > 0.1]
        assert plate.held.contains(whole)
        assert [tab.length for tab in tabs] == [pytest.approx(width, abs=0.05)] * count
        tips = part.difference(part.buffer(-0.5).buffer(0.6))
        assert all(tab.distance(tips) > 1 for tab in tabs) or tips.is_empty


def test_only_small_parts_get_tabs(tmp_path):
    contours = [rectangle(10, 10, 30, 20), rectangle(50, 10, 80, 20)]
    plan = make(nests.write(tmp_path / "a.dxf", contours), tmp_path, tabs=2, tabs_below=50)
    plate = metal.cut_out(plan, KERF)
    assert plate.piece_at(Point(20, 20)) is plate.held is not plate.piece_at(Point(90, 20))
    tabs = tabs_of(plate, flatten(contours[0]), KERF)
    assert [tab.centroid.x for tab in tabs] == [pytest.approx(25, abs=0.01)] * 2


@pytest.mark.parametrize("count", [1, 3])
def test_tabs_hold_every_part_of_a_common_line_grid(count, tmp_path):
    plan = case("common-spaced", tmp_path, tabs=count)
    plate = metal.cut_out(plan, KERF)
    for x, y in itertools.product((10, 61.5, 113, 164.5), (10, 41.5, 73)):
        assert plate.held.buffer(metal.SLACK).contains(box(x, y, x + 50, y + 30))
        assert (
            len([t for t in tabs_of(plate, box(x, y, x + 50, y + 30), KERF) if t.length > 0.9])
            >= count
        )
    assert metal.twice_cut(plan) < KERF and plan.warnings("tabs") == []


def test_too_many_tabs_are_reported(tmp_path):
    drawing = nests.write(tmp_path / "a.dxf", [circle(20, 20, 2)])
    assert "room for only" in make(drawing, tmp_path, tabs=9).warnings("tabs")[0]["text"]


@pytest.mark.skipif("MEGALO_DATA" not in os.environ, reason="no MEGALO_DATA")
def test_a_public_nest_with_common_lines(tmp_path):
    drawing = Path(os.environ["MEGALO_DATA"], "drawings", "nest_deepnest_commonline.dxf")
    plan = make(drawing, tmp_path, kerf=0.2, sheet="auto")
    assert len(metal.cut_out(plan, 0.2).loose) >= 23 + 204 and metal.twice_cut(plan) < 1
