"""The contours that megalo reads, as lines to compare with those of another reader."""

import cmath
import itertools
import math
import os
import re
import subprocess

import shapely

TOLERANCE = 0.01
FINE = 0.0005


def flatten(numbers, closed):
    """The line through vertices with bulges."""
    corners = [complex(x, y) for x, y in zip(numbers[0::3], numbers[1::3], strict=True)]
    corners += corners[:1] if closed else []
    points = corners[:1]
    for start, end, bulge in zip(corners, corners[1:], numbers[2::3], strict=False):
        if bulge:
            centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
            sweep = 4 * math.atan(bulge)
            steps = math.ceil(abs(sweep) * math.sqrt(abs(start - centre) / (8 * FINE)))
            turns = (cmath.exp(1j * sweep * i / steps) for i in range(1, steps))
            points += [centre + (start - centre) * turn for turn in turns]
        points.append(end)
    return [(point.real, point.imag) for point in points]


def dump(path, *settings):
    command = [os.environ["MEGALO_DUMP_SHEET"], path, "stock", "none", *settings]
    return subprocess.run(command, check=True, capture_output=True).stdout.decode()


def read_tails(path):
    """The corner and the length of each overshoot that a warning says was left out."""
    pattern = r"overshoot\tclosed the corner at \((\S+), (\S+)\), and left out the (\S+) mm"
    return [
        ((float(x), float(y)), float(length)) for x, y, length in re.findall(pattern, dump(path))
    ]


def read_contours(path, *settings):
    """The layer, vertices and flattened line of each contour."""
    contours = []
    for fields in (line.split("\t") for line in dump(path, *settings).splitlines()):
        if fields[0] == "contour":
            numbers = [float(word) for word in fields[7].split()]
            contours.append((fields[6], numbers, flatten(numbers, fields[2] == "1")))
    return contours


def furthest(lines, others):
    """How far a point of the lines gets from the others."""
    tree = shapely.STRtree(
        shapely.linestrings([pair for line in others for pair in itertools.pairwise(line)])
    )
    points = shapely.points([point for line in lines for point in line])
    return tree.query_nearest(points, return_distance=True)[1].max()
