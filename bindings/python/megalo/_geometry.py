"""What sheets are made of, as plain values. Lengths are in millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ._convert import FloatArray
from ._handle import Handle
from ._library import decode, lib
from ._solution import Word

ARC_STEP = math.radians(5)


class Role(Word):
    """What a contour is for."""

    PART = "part"
    HOLE = "hole"
    OPEN = "open"
    MARK = "mark"
    STOCK = "stock"


class Notice(NamedTuple):
    """A warning about a sheet or a plan, or something that was assumed."""

    kind: str
    """A word such as "gap" or "short-lead"."""
    text: str
    at: tuple[float, float] | None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Contour:
    """A cleaned contour of a sheet. Closed ones run counter-clockwise."""

    role: Role
    layer: str
    closed: bool
    length: float
    parent: int | None
    """The smallest contour around this one."""
    depth: int
    vertices: FloatArray = field(repr=False)
    """Rows of x, y and the bulge of the segment that starts there."""
    colour: str = ""
    """A number from DXF's palette, as "5", or a value, as "#0000ff". Since 1.1."""
    linetype: str = ""
    """Like the colour, it is empty for a shape that was added by hand. Since 1.1."""

    def polyline(self) -> FloatArray:
        """Rows of x and y that follow the arcs closely, for drawing."""
        rows = self.vertices
        return _flatten(np.vstack([rows, rows[:1]]) if self.closed else rows)


class LegendEntry(NamedTuple):
    """A layer, colour or line type of a sheet, and the shapes that have it. Since 1.1."""

    kind: str
    """One of "layer", "colour" and "linetype"."""
    name: str
    shapes: int
    length: float
    """As they are drawn."""
    marked: int
    """How many of the shapes are marked, for their layer, colour or line type."""
    left_out: int


def _flatten(vertices: FloatArray) -> FloatArray:
    ends = vertices[:, 0] + 1j * vertices[:, 1]
    angles = 4 * np.arctan(vertices[:-1, 2])
    pieces = np.maximum(np.ceil(np.abs(angles) / ARC_STEP), 1).astype(np.intp)
    segment = np.repeat(np.arange(len(pieces)), pieces)
    along = (np.arange(len(segment)) - (pieces.cumsum() - pieces)[segment]) / pieces[segment]
    # The chord to a point of an arc is the whole chord, shortened and turned. With sinc, a line
    # is an arc of angle zero.
    half = angles[segment] / 2
    scale = along * np.sinc(along * half / np.pi) / np.sinc(half / np.pi)
    chords = np.diff(ends)[segment] * scale * np.exp(1j * half * (along - 1))
    points = np.append(ends[segment] + chords, ends[-1])
    return np.column_stack([points.real, points.imag])


def read_warnings(handle: Handle) -> tuple[Notice, ...]:
    """The warnings of a sheet or of a plan."""
    count, kind, text, x, y = (
        getattr(lib, f"megalo_{handle.kind}_warning_{field}")
        for field in ("count", "kind", "text", "x", "y")
    )
    owner, notices = handle.pointer, []
    for i in range(count(owner)):
        at = None if math.isnan(x(owner, i)) else (x(owner, i), y(owner, i))
        notices.append(Notice(decode(kind(owner, i)), decode(text(owner, i)), at))
    return tuple(notices)
