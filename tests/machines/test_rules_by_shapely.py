"""Lifts, rigidity and true time, worked out again from the drawing and the G-code."""

import itertools
import json
import math
import os
import random
from pathlib import Path
from xml.etree import ElementTree

import drawings
import numpy as np
import plans
import pytest
import shapely
from drawings import circle, rectangle
from programs import length, make
from shapely import LineString, Polygon

SEEDS = range(max(2, round(6 * float(os.environ.get("MEGALO_SCALE", "1")))))
DATA = Path(os.environ.get("MEGALO_DATA", ""))
needs_data = pytest.mark.skipif("MEGALO_DATA" not in os.environ, reason="no MEGALO_DATA")


def convex_nest(seed, path):
    """Plates, discs and hexagons in a grid, some with a hole, and some holes with a part."""
    rng, contours = random.Random(seed), []
    for column, row in itertools.product(range(4), range(3)):
        x, y, size = 60 + 105 * column, 60 + 105 * row, rng.uniform(36, 48)
        turns = (math.tau * i / 6 + seed for i in range(6))
        hexagon = [(x + size * math.cos(a), y + size * math.sin(a), 0) for a in turns]
        plate = rectangle(x - size, y - 40, 2 * size, 80)
        contours.append(rng.choice([plate, hexagon, circle(x, y, size)]))
        contours += [circle(x, y, 28), rectangle(x - 9, y - 9, 18, 18)][: rng.randrange(3)]
    return drawings.write(path, contours, rectangle(0, 0, 440, 335))


def extent(polygon):
    low_x, low_y, high_x, high_y = polygon.bounds
    return max(high_x - low_x, high_y - low_y)


def check_lifts(program, drawing, slug_size=50):
    """Returns the number of lifts. A move that only grazes a piece may go either way."""
    nest, report = plans.Nest(*drawings.read(drawing)), program.report
    cuts, burns = report["cuts"], program.burns
    last = {cut["contour"]: step for step, cut in enumerate(cuts)}
    starts = [(0, 0)] + [burn.points[-1] for burn in burns]
    moves = [(b.points[0], b.before, c["lift"]) for b, c in zip(burns, cuts, strict=True)]
    moves.append((program.end, program.after, bool(report["end_lift"])))
    for step, (start, (end, lines, lifted)) in enumerate(zip(starts, moves, strict=True)):
        move, surely, maybe = LineString([start, end]), False, False
        for contour, polygon in enumerate(nest.polygons):
            is_slug = not nest.is_part(contour)
            if last.get(contour, step) >= step or (is_slug and extent(polygon) <= slug_size):
                continue
            if move.length > 0 and move.distance(polygon) < 0.1:
                least = slug_size if is_slug and last[contour] == step - 1 else 0
                surely |= move.intersection(polygon.buffer(-0.02)).length > least + 0.02
                maybe |= move.intersection(polygon.buffer(0.001)).length > least
        assert surely <= lifted <= maybe, step
        words = [line[:2] for line in lines if line[:2] in ("G0", "M7", "M9")]
        assert (words == ["M7", "G0", "M9"]) if lifted else "M7" not in words
    assert report["lifts"] == sum(lifted for _, _, lifted in moves)
    return report["lifts"]


def with_lift_lines(drawing, folder, *arguments, **settings):
    return make(drawing, folder, *arguments, lift_on="M7", lift_off="M9", **settings)


@pytest.mark.parametrize("seed", SEEDS)
def test_lifts_on_random_shapes(seed, tmp_path):
    drawing = drawings.write(tmp_path / "a.dxf", *drawings.random_sheet(seed, 4, 3))
    settings = {
        "slug_size": [0, 20, 50][seed % 3],
        "kerf": [0, 0.2][seed % 2],
        "lead_out": seed % 4,
    }
    # A plan without any search has many crossings to check.
    hasty = with_lift_lines(drawing, tmp_path, "--return", work_limit=0, **settings)
    assert check_lifts(hasty, drawing, settings["slug_size"]) > 0
    dear = with_lift_lines(drawing, tmp_path, "--return", lift_time=7, **settings)
    lifts = check_lifts(dear, drawing, settings["slug_size"])
    moving = 0.006 * dear.report["travel"] + 0.03 * dear.report["cut_length"]
    assert dear.report["time"] == pytest.approx(moving + 0.5 * len(dear.burns) + 7 * lifts)


def test_a_move_along_an_edge_is_no_crossing(tmp_path):
    row = [rectangle(30 * i, 0, 20, 20) for i in range(5)]
    drawing = drawings.write(tmp_path / "a.dxf", row)
    on_the_line = {"kerf": 0, "lead_in": 0, "lead_out": 0, "method": "full", "work_limit": 1e9}
    program = with_lift_lines(drawing, tmp_path, "--return", **on_the_line)
    assert program.report["travel"] == pytest.approx(240)
    assert check_lifts(program, drawing) == 0


def test_a_move_over_very_many_parts(tmp_path):
    drawing = drawings.write(tmp_path / "a.dxf", [circle(10 + 12 * i, 0, 5) for i in range(150)])
    program = with_lift_lines(drawing, tmp_path, "--return", lift_time=1, pierce_spacing=100)
    check_lifts(program, drawing)


def test_a_dear_lift_removes_crossings_and_the_rest_are_drawn(tmp_path):
    picture = tmp_path / "a.svg"
    drawing = convex_nest(2, tmp_path / "a.dxf")
    free = with_lift_lines(drawing, tmp_path, "--return", svg=picture, work_limit=2e7)
    groups = {g.get("id"): g for g in ElementTree.parse(picture).iter()}
    assert len(groups["lifts"]) == check_lifts(free, drawing) > 0
    dear = with_lift_lines(drawing, tmp_path, "--return", lift_time=10, work_limit=1e8)
    assert check_lifts(dear, drawing) == 0 and dear.report["time"] < 1.01 * free.report["time"]


def zone_beside(path, side, zone_length, zone_width):
    """What a bar sweeps on one side of the end of a closed path."""
    points = np.array(path)
    ways = np.diff(points, axis=0)
    lengths = np.hypot(*ways.T)
    bars = side * zone_width * ways[:, ::-1] * [-1, 1] / lengths[:, None]
    left, pieces = min(zone_length, lengths.sum()), []
    for i in reversed(range(len(ways))):
        start, end = points[i + 1] - ways[i] * min(left / lengths[i], 1), points[i + 1]
        pieces.append(Polygon([start, end, end + bars[i], start + bars[i]]))
        left -= lengths[i]
        if left <= 1e-6:
            break
        between = (bars[i] * t + bars[i - 1] * (1 - t) for t in np.linspace(0, 1, 9))
        fan = [start + zone_width * bar / np.hypot(*bar) for bar in between]
        pieces.append(shapely.MultiPoint([start, *fan]).convex_hull)
    return shapely.union_all([piece for piece in pieces if piece.area > 1e-6], grid_size=1e-3)


def check_rigidity(program, drawing, share, slack, side=1, size=(150, 50)):
    """Returns the cuts that breach the rule."""
    nest, report = plans.Nest(*drawings.read(drawing)), program.report
    breached = {breach["cut"] for breach in report["breaches"] if breach["rule"] == "rigidity"}
    stock = nest.stock
    for step, (cut, burn) in enumerate(zip(report["cuts"], program.burns, strict=True)):
        stock = stock.difference(nest.polygons[cut["contour"]].simplify(0.02))
        if cut["role"] != "part":
            assert cut["rigidity"] is None and step not in breached
            continue
        zone = zone_beside(burn.points[burn.ends[1] : burn.ends[-2] + 1], side, *size)
        assert cut["rigidity"] == pytest.approx(
            zone.intersection(stock).area / zone.area, abs=slack
        )
        assert (cut["rigidity"] < share - 1e-6) == (step in breached)
    return breached


@pytest.mark.parametrize("seed", SEEDS)
def test_rigidity_on_convex_parts(seed, tmp_path):
    drawing = convex_nest(seed, tmp_path / "a.dxf")
    share, size = [0.6, 0.8, 0.95][seed % 3], [(150, 50), (60, 25)][seed % 2]
    direction, side = [("cw", 1), ("ccw", -1)][seed // 2 % 2]
    settings = {"zone_length": size[0], "zone_width": size[1], "direction": direction}
    program = make(drawing, tmp_path, rigidity=share, kerf=seed % 2, **settings)
    breached = check_rigidity(program, drawing, share, 0.025, side, size)
    assert program.kinds().count("breach") == len(breached)


def test_rigidity_changes_the_plan(tmp_path):
    drawing = convex_nest(0, tmp_path / "a.dxf")
    loose = make(drawing, tmp_path, rigidity=1e-3)
    assert min(cut["rigidity"] or 1 for cut in loose.report["cuts"]) < 0.6
    firm = make(drawing, tmp_path, "--strict", rigidity=0.7)
    assert not check_rigidity(firm, drawing, 0.7, 0.025)

    done = plans.run(drawing, "--rigidity=0.99", "--strict", "--json", code=1)
    assert json.loads(done.stdout)["status"] == "infeasible" and "contour" in done.stderr
    summary = plans.run(drawing, "--rigidity=0.99", "--work-limit=0")
    assert "Rigidity       0.99, " in summary.stdout and "is freed at" in summary.stderr


@needs_data
@pytest.mark.parametrize("name", ["e1x_3", "p1xl_5"])
def test_all_rules_on_public_sheets(name, tmp_path):
    drawing = DATA / "sheets" / f"{name}.dxf"
    program = with_lift_lines(drawing, tmp_path, rigidity=0.6, lift_time=2, void_gap=20)
    check_lifts(program, drawing)
    # In a hollow the bar sweeps some metal twice, and a union has it once.
    check_rigidity(program, drawing, 0.6, 0.08)


def simulated(points, feed, acceleration, tolerance=0.01, step=0.01):
    """The seconds along a path of straight lines, by small steps of length."""
    limits, steps = [0], []
    for a, b, c in zip(points, points[1:], [*points[2:], None], strict=False):
        count = math.ceil(math.dist(a, b) / step)
        steps += [math.dist(a, b) / count] * count
        limits += [feed] * (count - 1)
        if c is None:
            limits.append(0)
            continue
        turn = math.atan2(c[1] - b[1], c[0] - b[0]) - math.atan2(b[1] - a[1], b[0] - a[0])
        half = abs(math.cos(turn / 2))
        limits.append(min(feed, math.sqrt(acceleration * tolerance * half / (1 - half + 1e-15))))
    for i, d in enumerate(steps):
        limits[i + 1] = min(limits[i + 1], math.sqrt(limits[i] ** 2 + 2 * acceleration * d))
    for i, d in reversed(list(enumerate(steps))):
        limits[i] = min(limits[i], math.sqrt(limits[i + 1] ** 2 + 2 * acceleration * d))
    return sum(2 * d / (limits[i] + limits[i + 1]) for i, d in enumerate(steps))


def test_true_time(tmp_path):
    zigzag = [(200 + 2 * i, 20 + 3 * (i % 2), 0) for i in range(12)] + [(211, 50, 0)]
    drawing = drawings.write(tmp_path / "a.dxf", [rectangle(10, 10, 40, 25), zigzag])
    program = make(drawing, tmp_path, acceleration=500, kerf=0, feed=6000, pierce_time=0)
    ends = [(0, 0)] + [burn.points[-1] for burn in program.burns]
    cutting = [simulated(burn.points, 100, 500) for burn in program.burns]
    rapids = [
        simulated([end, burn.points[0]], 10000 / 60, 500)
        for end, burn in zip(ends, program.burns, strict=False)
    ]
    assert [cut["time"] for cut in program.report["cuts"]] == pytest.approx(cutting, rel=1e-3)
    assert program.report["cost"] == pytest.approx(sum(cutting + rapids), rel=1e-3)
    assert sum(cutting) > 1.5 * sum(length(burn.points) for burn in program.burns) / 100


def test_a_small_circle_is_slow(tmp_path):
    drawing = drawings.write(tmp_path / "a.dxf", [circle(10, 10, 2)])
    bare = {"kerf": 0, "lead_in": 0, "lead_out": 0, "pierce_time": 0}
    [cut] = make(drawing, tmp_path, acceleration=200, feed=6000, **bare).report["cuts"]
    speed = math.sqrt(200 * 2)
    assert cut["time"] == pytest.approx(math.tau * 2 / speed + speed / 200)
