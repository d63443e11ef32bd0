"""Drawings for the tests, written and read by ezdxf, and random shapes to put in them."""

import math
import random
from pathlib import Path

import ezdxf
import ezdxf.path
import shapely
from shapely import LinearRing, Polygon

FLATTENING = 0.0005  # mm between an arc and the lines that stand for it


def arc_points(start, end, centre, sweep):
    """The points after `start`."""
    radius = math.dist(start, centre)
    count = max(2, math.ceil(abs(sweep) * math.sqrt(radius / (8 * FLATTENING))))
    first = math.atan2(start[1] - centre[1], start[0] - centre[0])
    angles = (first + sweep * i / count for i in range(1, count))
    return [
        (centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles
    ] + [end]


def flatten(contour):
    """A closed contour of (x, y, bulge) as a polygon."""
    points = []
    for (x, y, bulge), (u, v, _) in zip(contour, contour[1:] + contour[:1], strict=True):
        if bulge and (x, y) != (u, v):
            centre = ezdxf.math.bulge_center((x, y), (u, v), bulge)
            points += arc_points((x, y), (u, v), (centre.x, centre.y), 4 * math.atan(bulge))
        else:
            points.append((u, v))
    return Polygon(points)


def write(path: Path, contours, stock=None, layer="0") -> Path:
    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    for name, contour in [*([("SHEET", stock)] if stock else []), *((layer, c) for c in contours)]:
        space.add_lwpolyline(contour, format="xyb", close=True, dxfattribs={"layer": name})
    document.saveas(path)
    return path


def read(path: Path):
    """The polygons and the stock of a drawing in mm, made of closed polylines and circles."""
    polygons, stock = [], None
    for entity in ezdxf.readfile(path).modelspace():
        if entity.dxftype() == "CIRCLE":
            contour = circle(entity.dxf.center.x, entity.dxf.center.y, entity.dxf.radius)
        elif entity.dxftype() == "LWPOLYLINE":
            contour = [tuple(map(float, vertex)) for vertex in entity.get_points("xyb")]
        else:
            contour = [(v.dxf.location.x, v.dxf.location.y, v.dxf.bulge) for v in entity.vertices]
        if entity.dxf.layer == "SHEET":
            stock = flatten(contour)
        else:
            polygons.append(flatten(contour))
    return polygons, stock


def read_loose(path: Path, scale=1.0):
    """The polygons of a drawing in loose pieces, whose ends meet within 0.01 mm."""
    lines = []
    for entity in ezdxf.readfile(path).modelspace().query("LINE ARC CIRCLE ELLIPSE LWPOLYLINE"):
        points = ezdxf.path.make_path(entity, segments=16).flattening(FLATTENING / scale)
        lines.append([(scale * p.x, scale * p.y) for p in points])
    polygons = []
    while lines:
        ring = lines.pop()
        while math.dist(ring[0], ring[-1]) > 0.01 or len(ring) < 4:
            gaps = [
                (math.dist(ring[-1], line[end]), i, end)
                for i, line in enumerate(lines)
                for end in (0, -1)
            ]
            gap, index, end = min(gaps)
            assert gap <= 0.01
            ring += lines.pop(index)[:: -1 if end else 1][1:]
        polygons.append(Polygon(ring[:-1]))
    return polygons


def circle(x, y, radius):
    return [(x + radius, y, 1), (x - radius, y, 1)]


def rectangle(x, y, width, height):
    return [(x, y, 0), (x + width, y, 0), (x + width, y + height, 0), (x, y + height, 0)]


def moved(contour, x, y, angle=0.0):
    cos, sin = math.cos(angle), math.sin(angle)
    return [(x + u * cos - v * sin, y + u * sin + v * cos, bulge) for u, v, bulge in contour]


def star(rng: random.Random, radius):
    """Spikes and notches, with arcs either way."""
    count = rng.randint(3, 24)
    contour = []
    for i in range(count):
        angle, reach = math.tau * (i + 0.8 * rng.random()) / count, radius * rng.uniform(0.3, 0.9)
        bulge = rng.choice([0, 0, rng.uniform(-0.3, 0.3), rng.uniform(-1, 1)])
        contour.append((reach * math.cos(angle), reach * math.sin(angle), bulge))
    return contour


def blob(rng: random.Random, radius):
    """A wavy curve of many short lines, with rounded coordinates as a tracing program leaves."""
    count, digits = rng.choice([60, 200, 500]), rng.choice([2, 3, 6])
    waves = [(rng.randint(2, 14), rng.uniform(0, 0.13), rng.uniform(0, 7)) for _ in range(3)]
    contour = []
    for angle in (math.tau * i / count for i in range(count)):
        reach = radius * (0.6 + sum(size * math.sin(n * angle + at) for n, size, at in waves))
        x, y = reach * math.cos(angle), reach * math.sin(angle)
        contour.append((round(x, digits), round(y, digits), 0))
    return contour


def maze(rng: random.Random, radius):
    """Squares of 1 mm, so that slots, necks and steps are exactly as wide as a kerf can be."""
    cells, reach = {(0, 0)}, int(radius / 1.5) - 1
    x = y = 0
    for _ in range(rng.randint(10, 150)):
        dx, dy = rng.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
        if max(abs(x + dx), abs(y + dy)) < reach:
            x, y = x + dx, y + dy
            cells.add((x, y))
    shape = shapely.union_all([shapely.box(u, v, u + 1, v + 1) for u, v in sorted(cells)])
    corners = shape.exterior.simplify(0).coords[:-1]
    contour = [(u, v, rng.choice([0] * 12 + [1, -1, 0.41421356237])) for u, v in corners]
    return moved(contour, 0, 0, rng.choice([0, 0, rng.uniform(0, 7)]))


def shape(rng: random.Random, radius):
    """A simple closed contour within `radius` of the origin."""
    while True:
        contour = rng.choice([star, blob, maze])(rng, radius)
        polygon = flatten(contour)
        ring = LinearRing(polygon.exterior)
        reach = max(math.hypot(*point) for point in ring.coords)
        if ring.is_simple and reach < radius and not nearly_touches_itself(polygon):
            return contour


def nearly_touches_itself(polygon):
    inner, outer = polygon.buffer(-0.02), polygon.buffer(0.02)
    return inner.geom_type != "Polygon" or inner.is_empty or len(outer.interiors) > 0


def random_sheet(seed, columns=3, rows=2):
    """Parts of random shape, and plates with such holes and with parts in round ones."""
    rng, contours, pitch = random.Random(seed), [], 44
    for column in range(columns):
        for row in range(rows):
            x, y = pitch * (column + 0.6), pitch * (row + 0.6)
            kind = rng.randrange(4)
            if kind > 0:
                contours.append(rectangle(x - 20, y - 20, 40, 40))
            if kind == 3:
                contours.append(circle(x, y, 18))
            contours.append(moved(shape(rng, 15), x, y))
    rng.shuffle(contours)
    return contours, rectangle(0, 0, pitch * (columns + 0.2), pitch * (rows + 0.2))
