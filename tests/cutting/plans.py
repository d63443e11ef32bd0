"""Runs `megalo cut`, and judges its G-code with geometry that is not megalo's."""

import json
import math
import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from drawings import arc_points
from shapely import LineString, Point, Polygon

SLACK = 0.004  # mm, for printed digits and flattened arcs


@dataclass
class Cut:
    ends: list  # Of each move, the pierce point first.
    moves: list = field(default_factory=list)  # Each as points.
    switch: str = ""
    dwell: float = 0
    feed: float = 0

    def line(self, first=0, last=None):
        return LineString([self.ends[first], *(p for move in self.moves[first:last] for p in move)])

    def loop(self):
        """Without its leads."""
        for first, last in ((0, 0), (1, 0), (0, 1), (1, 1)):
            if math.dist(self.ends[first], self.ends[-1 - last]) < 1e-3:
                return self.line(first, len(self.moves) - last)
        raise AssertionError(f"the cut from {self.ends[0]} does not close")


@dataclass
class Plan:
    report: dict
    cuts: list
    gcode: Path

    def warnings(self, kind):
        return [warning for warning in self.report["warnings"] if warning["kind"] == kind]


def run(*arguments, code=0):
    command = [os.environ["MEGALO_COMMAND"], "cut", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == code, done.stderr
    return done


def flags(**settings):
    named = {"--" + name.replace("_", "-"): value for name, value in settings.items()}
    return [flag if value is True else f"{flag}={value}" for flag, value in named.items()]


def make(drawing, folder: Path, **settings) -> Plan:
    gcode = folder / "plan.nc"
    quickly = {"method": "heuristic", "work_limit": 3e6, "threads": 1}
    report = json.loads(run(drawing, "--json", *flags(gcode=gcode, **quickly | settings)).stdout)
    return Plan(report, parse(gcode.read_text(encoding="ascii")), gcode)


def arc(start, end, centre, clockwise):
    assert abs(math.dist(start, centre) - math.dist(end, centre)) <= 0.005
    angles = [math.atan2(y - centre[1], x - centre[0]) for x, y in (start, end)]
    sign = -1 if clockwise else 1
    sweep = (sign * (angles[1] - angles[0])) % math.tau or math.tau
    return arc_points(start, end, centre, sign * sweep)


def parse(text):
    """The cuts, in mm. Rapid moves must have the tool off, and the others on."""
    cuts, at, on, unit = [], None, False, None
    for line in re.sub(r"\([^()\n]*\)", "", text).splitlines():
        assert re.fullmatch(r"([A-Z]-?[\d.]+ ?)*", line), line
        words = {word[0]: float(word[1:]) for word in reversed(line.split())}
        unit = {20: 25.4, 21: 1}.get(words.get("G"), unit)
        if "F" in words:
            cuts[-1].feed = unit * words["F"]
        if words.get("M") in (3, 5):
            assert on == (words["M"] == 5)
            on = not on
            cuts += [Cut([at], switch=line)] if on else []
        elif words.get("G") == 4:
            cuts[-1].dwell = words["P"]
        elif "X" in words:
            assert on == (words["G"] != 0)
            start, at = at, (unit * words["X"], unit * words["Y"])
            if on:
                cuts[-1].ends.append(at)
                cuts[-1].moves.append([at])
            if words["G"] > 1:
                centre = (start[0] + unit * words["I"], start[1] + unit * words["J"])
                cuts[-1].moves[-1] = arc(start, at, centre, words["G"] == 2)
    assert not on and text.endswith("M2\n")
    return cuts


class Nest:
    """What the drawing is, by shapely."""

    def __init__(self, polygons, stock=None):
        self.polygons, self.stock = polygons, stock
        self.rims = shapely.STRtree([polygon.exterior for polygon in polygons])
        self.around = [[] for _ in polygons]
        inner, outer = shapely.STRtree(polygons).query(polygons, predicate="within")
        for i, o in zip(inner, outer, strict=True):
            self.around[i] += [o] if i != o else []

    def is_part(self, contour):
        return len(self.around[contour]) % 2 == 0

    def grown(self, contour, distance):
        """With its edge moved into the scrap."""
        polygon = self.polygons[contour]
        return polygon.buffer(distance if self.is_part(contour) else -distance, quad_segs=48)

    def contour_of(self, cut):
        loop = cut.loop()
        probes = [loop.interpolate(share, normalized=True) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
        nearest = list(self.rims.nearest(probes))
        return max(nearest, key=nearest.count)

    def is_scrap(self, point):
        return sum(polygon.contains(point) for polygon in self.polygons) % 2 == 0


def signed_area(loop):
    points = shapely.get_coordinates(loop) - loop.coords[0]
    return (points[:-1, 0] * points[1:, 1] - points[1:, 0] * points[:-1, 1]).sum() / 2


def check_offsets(nest: Nest, cuts, order, kerf, clockwise):
    """Each loop keeps half the kerf from its contour, and nothing that the tool fits is left."""
    for contour, polygon in enumerate(nest.polygons):
        loops = [cut.loop() for cut, c in zip(cuts, order, strict=True) if c == contour]
        rim = polygon.exterior
        shapely.prepare(rim)
        for loop in loops:
            assert not kerf or not shapely.dwithin(rim, loop, kerf / 2 - SLACK)
            points = shapely.points(shapely.segmentize(loop, 5).coords)
            assert shapely.dwithin(rim, points, kerf / 2 + SLACK).all()
            # Only the rim of a part has the material inside it.
            encloses = (
                nest.is_part(contour) and Polygon(loop).area >= polygon.area - rim.length * SLACK
            )
            if Polygon(loop).area > loop.length * SLACK:
                assert (signed_area(loop) > 0) == (encloses != clockwise)
        cut = shapely.MultiLineString(loops)
        shapely.prepare(cut)
        # Shapely's buffer is rough, so keep only its points that are where they should be.
        due = shapely.points(shapely.get_coordinates(nest.grown(contour, kerf / 2 + 3 * SLACK)))
        due = due[~shapely.dwithin(rim, due, kerf / 2 + SLACK)]
        assert shapely.dwithin(cut, due, 6 * SLACK).all()


def check_leads(nest: Nest, cut: Cut, kerf):
    loop = cut.loop()
    for first, last in ((0, 1), (len(cut.moves) - 1, None)):
        lead, end = cut.line(first, last), Point(cut.ends[-1 if first else 0])
        if end.distance(loop) > SLACK:
            assert nest.is_scrap(end)
            assert nest.stock is None or nest.stock.buffer(SLACK).contains(lead)
            if kerf:
                assert len(nest.rims.query(lead, "dwithin", kerf / 2 - SLACK)) == 0
            else:
                assert all(
                    nest.is_scrap(lead.interpolate(t / 8, normalized=True)) for t in range(1, 8)
                )


def breaches(nest: Nest, cuts, order, void_gap):
    """The cuts that pierce too near a void."""
    last = {contour: step for step, contour in enumerate(order)}
    return [
        step
        for step, cut in enumerate(cuts)
        if any(
            nest.is_part(part) and last.get(part, step) < step
            for part in nest.rims.query(Point(cut.ends[0]), "dwithin", void_gap)
        )
    ]


def check_totals(plan: Plan, start=(0, 0), rapid=10000, returns=False):
    cuts, report = plan.cuts, plan.report
    origins = [start] + [cut.ends[-1] for cut in cuts[:-1]]
    travel = sum(math.dist(origin, cut.ends[0]) for origin, cut in zip(origins, cuts, strict=True))
    travel += math.dist(cuts[-1].ends[-1], start) if returns else 0
    time = 60 * travel / rapid + sum(60 * cut.line().length / cut.feed + cut.dwell for cut in cuts)
    assert math.isclose(report["travel"], travel, rel_tol=1e-4)
    assert math.isclose(report["cut_length"], sum(cut.line().length for cut in cuts), rel_tol=1e-3)
    assert math.isclose(report["cost"], time, rel_tol=1e-3)
    assert report["lower_bound"] <= report["cost"]
    assert report["pierces"] == len(cuts) == len(report["cuts"])


def check(plan: Plan, nest: Nest, kerf, void_gap=0, clockwise=True):
    """All that must hold of a plan for closed contours. Returns the order of the contours."""
    order = [nest.contour_of(cut) for cut in plan.cuts]
    check_offsets(nest, plan.cuts, order, kerf, clockwise)
    for step, contour in enumerate(order):
        assert not set(nest.around[contour]) & set(order[:step])
        check_leads(nest, plan.cuts[step], kerf)
    named = {breach["cut"] for breach in plan.report["breaches"]}
    if void_gap:
        assert set(breaches(nest, plan.cuts, order, void_gap - SLACK)) <= named
    assert named <= set(breaches(nest, plan.cuts, order, void_gap + SLACK))
    assert len(set(order)) == len(nest.polygons) or plan.warnings("swallowed")
    check_totals(plan)
    return order
