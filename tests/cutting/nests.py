"""Seeded nests whose parts share edges, and ways to draw them."""

import itertools
import math
import random
from pathlib import Path

import ezdxf
from drawings import circle, flatten, moved, rectangle
from shapely import Polygon

QUARTER = math.tan(math.pi / 8)  # The bulge of a quarter circle.


def rounded(x, y, width, height, radius):
    right, top = x + width, y + height
    return [
        *((x + radius, y, 0), (right - radius, y, QUARTER), (right, y + radius, 0)),
        *((right, top - radius, QUARTER), (right - radius, top, 0), (x + radius, top, QUARTER)),
        *((x, top - radius, 0), (x, y + radius, QUARTER)),
    ]


def tiles(rng: random.Random, x, y, width, height):
    """A rectangle, split again and again, so that most edges end in the middle of others."""
    if max(width, height) < 45 or (max(width, height) < 70 and rng.random() < 0.4):
        return [(x, y, width, height)]
    at = rng.randint(18, int(max(width, height)) - 18)
    if width > height:
        return tiles(rng, x, y, at, height) + tiles(rng, x + at, y, width - at, height)
    return tiles(rng, x, y, width, at) + tiles(rng, x, y + at, width, height - at)


def graze(first, second, kerf):
    """Whether two round corners come nearer than the kerf, with no edge in common."""
    first, second = flatten(first), flatten(second)
    return 0 < first.distance(second) < 0.99 * kerf


def bricks(rng: random.Random, gap, kerf, size):
    """Some are left out, and some have round corners or a notch. Returns the outlines."""
    outlines, fancy = [], rng.choice([0, 0.5])
    for x, y, width, height in tiles(rng, 0, 0, 1.3 * size, size):
        box = (x + gap / 2, y + gap / 2, width - gap, height - gap)
        outline = rectangle(*box)
        if rng.random() < fancy:
            left = box[0] + box[2] / 2 - 3
            notch = [(left, box[1]), (left, box[1] + 3), (left + 6, box[1] + 3), (left + 6, box[1])]
            notched = [outline[0], *((u, v, 0) for u, v in notch), *outline[1:]]
            outline = rng.choice([rounded(*box, rng.choice([2.3, 5])), notched])
        if rng.random() < 0.85 and not any(graze(outline, other, kerf) for other in outlines):
            outlines.append(outline)
    return outlines


def patches(rng: random.Random, size):
    """A bent grid with arcs for edges, in which some cells are two triangles."""
    count = round(size / 30)
    spread = rng.choice([0, 4])
    corners = {
        place: tuple(30 * i + rng.uniform(-spread, spread) for i in place)
        for place in itertools.product(range(count + 1), repeat=2)
    }
    bulges = {}

    def bulge(start, end):
        if (start, end) not in bulges:
            bulges[start, end] = rng.choice([0, rng.uniform(-0.12, 0.12)])
            bulges[end, start] = -bulges[start, end]
        return bulges[start, end]

    outlines = []
    for i, k in itertools.product(range(count), repeat=2):
        cell = [(i, k), (i + 1, k), (i + 1, k + 1), (i, k + 1)]
        for ring in [cell] if rng.random() < 0.7 else [cell[:3], [*cell[2:], cell[0]]]:
            sides = zip(ring, ring[1:] + ring[:1], strict=True)
            outlines.append([(*corners[a], bulge(a, b)) for a, b in sides])
    return outlines


def fan(rng: random.Random, gap):
    """Rings in sectors round a disc, so that arcs are shared in part."""
    outlines = [circle(0, 0, 15 - gap / 2)]
    for radius in (15, 35):
        turn, count = rng.uniform(0, 7), rng.randint(3, 6)
        for i in range(count):
            outline, step = [], math.tau / count
            for reach, way in ((radius + 20 - gap / 2, 1), (radius + gap / 2, -1)):
                sweep = way * (step - 2 * math.asin(gap / 2 / reach))
                for end, bulge in ((-1, math.tan(sweep / 4)), (1, 0)):
                    angle = turn + i * step + end * sweep / 2
                    outline.append((reach * math.cos(angle), reach * math.sin(angle), bulge))
            outlines.append(outline)
    return outlines


def furnish(rng: random.Random, outlines, digits=9):
    """Gives some a hole, turns them all, and returns the contours and the parts as polygons."""
    angle = rng.choice([0, rng.uniform(0, 7)])
    contours, parts = [], []
    for outline in outlines:
        placed = [
            (round(x, digits), round(y, digits), b) for x, y, b in moved(outline, 300, 300, angle)
        ]
        part = flatten(placed)
        contours.append(placed)
        if rng.random() < 0.4 and part.centroid.distance(part.exterior) > 7:
            contours.append(circle(part.centroid.x, part.centroid.y, 3))
            part = Polygon(part.exterior, [flatten(contours[-1]).exterior])
        parts.append(part)
    rng.shuffle(contours)
    return contours, parts


def sides_of(contours, once):
    """Each side as a path of its own. Of those that are the same, `once` keeps one."""
    sides = {}
    for number, contour in enumerate(contours):
        for (x, y, bulge), (u, v, _) in zip(contour, contour[1:] + contour[:1], strict=True):
            key = min((x, y, u, v, bulge), (u, v, x, y, -bulge)) if once else (number, x, y)
            sides[key] = [(x, y, bulge), (u, v, 0)]
    return list(sides.values())


def write(path: Path, closed=(), open_paths=()) -> Path:
    document = ezdxf.new("R2010", units=4)
    for close, paths in ((True, closed), (False, open_paths)):
        for points in paths:
            document.modelspace().add_lwpolyline(points, format="xyb", close=close)
    document.saveas(path)
    return path
