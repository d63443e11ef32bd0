"""Compare the SVG reader with svgelements, on seeded drawings and on the public ones."""

import math
import os
import random
from pathlib import Path

import numpy as np
import pytest
import svgelements
from outlines import FINE, TOLERANCE, furthest, read_contours, read_tails

SCALE = float(os.environ.get("MEGALO_SCALE", "1"))
PUBLIC = sorted(Path(os.environ.get("MEGALO_DATA") or "none").glob("svg/*.svg"))
PIXEL = 25.4 / 96


def along(segment):
    """Points in pixels, close enough for their chords to follow the segment."""
    if isinstance(segment, svgelements.Linear):
        return np.array([tuple(segment.start), tuple(segment.end)])
    rough = np.array(segment.npoint(np.linspace(0, 1, 9)))
    sag = np.abs(np.diff(rough, 2, axis=0)).max() / 8 * PIXEL
    return np.array(segment.npoint(np.linspace(0, 1, 2 + int(8 * math.sqrt(sag / FINE)))))


def traced(path):
    """A line along each segment that shows, in millimetres from the page's lower left corner."""
    # Its own transforms of arcs go wrong under skew, so they are applied to the points.
    page = svgelements.SVG.parse(str(path), reify=False)
    lines = []
    for shape in page.elements():
        if not isinstance(shape, svgelements.Shape):
            continue
        m = shape.transform
        for segment in shape.segments(transformed=False):
            if not isinstance(segment, svgelements.Move) and segment.start != segment.end:
                scale = math.hypot(m.a, m.b, m.c, m.d)
                points = along(segment * svgelements.Matrix.scale(scale)) / scale
                points = points @ [[m.a, m.b], [m.c, m.d]] + [m.e, m.f]
                lines.append((points * [1, -1] + [0, page.height]) * PIXEL)
    return lines


def compare(path, slack):
    found = [line for _, _, line in read_contours(path)]
    expected = traced(path)
    assert furthest(found, expected) < slack
    # A path that crosses itself may lose its end, but only as far as a warning says.
    tails = read_tails(path)
    kept = [
        point
        for line in expected
        for point in line
        if all(math.dist(point, corner) > length + TOLERANCE for corner, length in tails)
    ]
    assert furthest([kept], found) < slack


def numbers(chance, count, low=-20, high=20):
    return chance.choice([" ", ",", " , "]).join(
        f"{chance.uniform(low, high):{chance.choice(['.3f', '.2e'])}}" for _ in range(count)
    )


def any_path(chance):
    data = f"m{numbers(chance, 2)}"
    for letter in chance.choices("lhvcsqta", k=3):
        if letter == "a":
            flags = f"{chance.randrange(2)} {chance.randrange(2)}"
            arguments = f"{numbers(chance, 2, 6, 20)} {numbers(chance, 1, 0, 360)} {flags} "
            arguments += numbers(chance, 2)
        else:
            # svgelements mirrors a control point even after a curve of the other degree.
            data += {"s": f"c{numbers(chance, 6)}", "t": f"q{numbers(chance, 4)}"}.get(letter, "")
            arguments = numbers(chance, {"h": 1, "v": 1, "c": 6, "s": 4, "q": 4}.get(letter, 2))
        data += chance.choice([letter, letter.upper()]) + arguments
    return f'<path d="{data}{chance.choice(["", "z"])}"/>'


def any_shape(chance):
    a, b, c, d = (f"{chance.uniform(8, 30):.2f}" for _ in range(4))
    return chance.choice(
        [
            f'<rect x="{a}" y="{b}" width="{c}" height="{d}" rx="3" ry="2"/>',
            f'<circle cx="{a}" cy="{b}" r="{c}"/>',
            f'<ellipse cx="{a}" cy="{b}" rx="{c}" ry="{d}"/>',
            f'<line x1="{a}" y1="{b}" x2="{c}" y2="-{d}"/>',
            f'<{chance.choice(["polygon", "polyline"])} points="{numbers(chance, 6)}"/>',
            *(any_path(chance) for _ in range(5)),
        ]
    )


def any_transform(chance):
    steps = [
        f"translate({numbers(chance, 2)})",
        f"scale({chance.choice(['', '-'])}{numbers(chance, chance.choice([1, 2]), 0.6, 1.4)})",
        f"rotate({numbers(chance, chance.choice([1, 3]), -90, 90)})",
        f"skew{chance.choice('XY')}({numbers(chance, 1)})",
        f"matrix(0.9 0.3 -0.1 1.1 {numbers(chance, 2)})",
    ]
    return " ".join(chance.sample(steps, 2))


# Seeds 16 and 24 have tails, so they run at every scale.
@pytest.mark.parametrize("seed", sorted({*range(max(2, round(30 * SCALE))), 16, 24}))
def test_seeded_drawings(seed, tmp_path):
    chance = random.Random(seed)
    content = ""
    for i in range(4):
        content += f'<defs><g id="s{i}" transform="{any_transform(chance)}">{any_shape(chance)}</g>'
        content += f'</defs><g transform="translate({300 * i})">'
        content += f'<use href="#s{i}" x="7" y="-3" transform="{any_transform(chance)}"/></g>'
    size = chance.choice(['width="9in" height="4in"', 'width="900pt" height="700pt"'])
    aspect = chance.choice(["none", "xMidYMid", "xMinYMax meet", "xMaxYMin slice"])
    path = tmp_path / "drawing.svg"
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="-90 -90 1100 400" '
        f'preserveAspectRatio="{aspect}" stroke="red">{content}</svg>'
    )
    # Cleaning drops a stretch that runs within the tolerance of another, as at a sharp tip.
    compare(path, 3 * TOLERANCE)


@pytest.mark.skipif(not PUBLIC, reason="MEGALO_DATA has no SVG files")
@pytest.mark.parametrize("path", PUBLIC or [None], ids=lambda path: path and path.name)
def test_public_drawings(path):
    compare(path, 3 * TOLERANCE)
