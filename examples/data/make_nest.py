"""Writes a sheet of machine parts: python3 make_nest.py > nest.dxf

With the argument "shop" it writes shop_nest.dxf, which also has shared edges and marks.
"""

import math
import sys
from collections.abc import Sequence

Vertex = tuple[float, float, float]  # x, y, and the bulge of the segment that starts there
Contour = list[Vertex]
Part = list[Contour]  # The outline, then its holes.


def circle(x: float, y: float, radius: float) -> Contour:
    return [(x + radius, y, 1), (x - radius, y, 1)]


def slot(x: float, y: float, length: float, radius: float) -> Contour:
    """Horizontal, from the centre of its left end."""
    right = x + length
    return [(x, y - radius, 0), (right, y - radius, 1), (right, y + radius, 0), (x, y + radius, 1)]


def rounded(corners: Sequence[tuple[float, float, float]]) -> Contour:
    """A polygon whose corners are x, y and the radius of a fillet."""
    contour: Contour = []
    for i, (x, y, radius) in enumerate(corners):
        before, after = corners[i - 1], corners[(i + 1) % len(corners)]
        arriving = math.atan2(y - before[1], x - before[0])
        leaving = math.atan2(after[1] - y, after[0] - x)
        turn = math.remainder(leaving - arriving, math.tau)
        back = radius * abs(math.tan(turn / 2))
        if radius:
            bulge = math.tan(turn / 4)
            contour.append((x - back * math.cos(arriving), y - back * math.sin(arriving), bulge))
        contour.append((x + back * math.cos(leaving), y + back * math.sin(leaving), 0))
    return contour


def polar(radius: float, angle: float, bulge: float = 0) -> Vertex:
    return (radius * math.cos(angle), radius * math.sin(angle), bulge)


def flange(radius: float, bore: float, bolts: int) -> Part:
    centres = [polar((radius + bore) / 2, math.tau * (i + 0.5) / bolts) for i in range(bolts)]
    return [circle(0, 0, radius), circle(0, 0, bore), *(circle(x, y, 9) for x, y, _ in centres)]


def sprocket(radius: float, teeth: int) -> Part:
    pitch = math.tau / teeth
    outline: Contour = []
    for tooth in range(teeth):
        outline += [
            polar(radius, (tooth - 0.08) * pitch),
            polar(radius, (tooth + 0.08) * pitch),
            polar(radius - 10, (tooth + 0.25) * pitch, -0.65),
            polar(radius - 10, (tooth + 0.75) * pitch),
        ]
    side = math.sqrt(20**2 - 6**2)
    bulge = 1 / math.tan(math.asin(6 / 20) / 2)
    return [outline, [(side, 6, bulge), (side, -6, 0), (25, -6, 0), (25, 6, 0)]]


def bracket() -> Part:
    outline = [(0, 0, 14), (230, 0, 14), (230, 56, 14), (56, 56, 26), (56, 190, 14), (0, 190, 14)]
    return [rounded(outline), slot(140, 28, 55, 9), circle(28, 158, 10)]


def gusset() -> Part:
    outline = [(22, 0, 0), (170, 0, 0), (170, 20, 0), (20, 150, 0), (0, 150, 0), (0, 22, 0)]
    return [rounded(outline), circle(55, 52, 20)]


def link(length: float) -> Part:
    return [slot(0, 0, length, 24), circle(0, 0, 10), circle(length, 0, 10)]


def cover() -> Part:
    outline = rounded([(0, 0, 22), (270, 0, 22), (270, 190, 22), (0, 190, 22)])
    window = rounded([(58, 34, 12), (212, 34, 12), (212, 156, 12), (58, 156, 12)])
    return [outline, window, circle(29, 95, 9), circle(241, 95, 9)]


def lug() -> Part:
    return [[(-44, 0, 0), (44, 0, 0), (32, 48, 0.8), (-32, 48, 0)], circle(0, 42, 13)]


def placed(part: Part, x: float, y: float, degrees: float = 0) -> Part:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return [[(x + u * cos - v * sin, y + u * sin + v * cos, b) for u, v, b in c] for c in part]


def nest() -> list[Part]:
    return [
        placed(flange(140, 92, 4), 160, 160),
        placed(sprocket(72, 14), 160, 160),
        placed(sprocket(112, 22), 868, 368),
        placed(bracket(), 316, 20),
        placed(bracket(), 618, 282, 180),
        placed(lug(), 468, 114),
        placed(cover(), 20, 316),
        placed(lug(), 155, 374),
        placed(gusset(), 634, 20),
        placed(gusset(), 830, 196, 180),
        placed(gusset(), 306, 506, 270),
        placed(flange(84, 40, 0), 548, 420),
        placed(link(150), 872, 44, 90),
        placed(link(150), 944, 44, 90),
        placed(link(180), 712, 302, 90),
    ]


def plate() -> Part:
    return [[(0, 0, 0), (126, 0, 0), (126, 56, 0), (0, 56, 0)], circle(24, 28, 9)]


def washer() -> Part:
    return [circle(0, 0, 22), circle(0, 0, 8)]


def shop_nest() -> list[Part]:
    """The plates are one plasma kerf apart, so that they share their cuts."""
    plates = [placed(plate(), 262 + 127.5 * (i % 2), 30 + 57.5 * (i // 2)) for i in range(4)]
    return [
        placed(flange(104, 66, 3), 130, 143),
        placed(sprocket(52, 10), 130, 143),
        *plates,
        placed(gusset(), 700, 172, 180),
        placed(link(130), 338, 204),
        placed(lug(), 652, 190),
        placed(washer(), 550, 226),
        placed(washer(), 262, 216),
    ]


def bend_lines() -> list[Contour]:
    return [[(x, y + 8, 0), (x, y + 48, 0)] for x, y in ((346, 30), (346, 87.5))]


def polyline(layer: str, contour: Contour, *, closed: bool = True) -> str:
    vertices = "".join(
        f"0\nVERTEX\n8\n{layer}\n10\n{x:.6f}\n20\n{y:.6f}\n" + (f"42\n{b:.9f}\n" if b else "")
        for x, y, b in contour
    )
    return f"0\nPOLYLINE\n8\n{layer}\n66\n1\n70\n{closed:d}\n{vertices}0\nSEQEND\n"


def main() -> None:
    shop = sys.argv[1:] == ["shop"]
    width, height, parts = (730, 286, shop_nest()) if shop else (1000, 525, nest())
    stock = rounded([(0, 0, 0), (width, 0, 0), (width, height, 0), (0, height, 0)])
    entities = polyline("SHEET", stock) + "".join(
        polyline("CUT", contour) for part in parts for contour in reversed(part)
    )
    if shop:
        entities += "".join(polyline("ETCH", line, closed=False) for line in bend_lines())
    header = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"
    print(f"{header}0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF")


if __name__ == "__main__":
    main()
