"""What a plan is made of, as plain values. Lengths are in millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ._convert import FloatArray, copy_rows
from ._geometry import _flatten
from ._library import Pointer, decode, lib


@dataclass(frozen=True, eq=False)
class Cut:
    """The tool's path from a pierce to a switch-off."""

    contour: int
    """The number of its contour in the sheet."""
    pierce: tuple[float, float]
    off: tuple[float, float]
    length: float
    """Leads included."""
    lead_in: float
    lead_out: float
    travel: float
    """The length of the move to the pierce point."""
    vertices: FloatArray = field(repr=False)
    """Rows of x, y and the bulge of the segment that starts there."""
    lift: bool = False
    """Whether the move to it passes over a loose part or slug. Since 1.1, as are those below."""
    time: float = math.nan
    """From the pierce to the switch-off of its last pass, in seconds."""
    feed: float = math.nan
    power: float = math.nan
    passes: int = 1
    rigidity: float | None = None
    """The share of uncut stock in its zone, if it frees a part under that rule."""

    def polyline(self) -> FloatArray:
        """Rows of x and y that follow the arcs closely, for drawing."""
        return _flatten(self.vertices)


class _BreachItems(NamedTuple):
    cut: int
    part: int
    distance: float


class Breach(_BreachItems):
    """A cut that breaks a rule of the sheet. It unpacks as `cut`, `part` and `distance`.

    Under the void rule, the cut is pierced at that distance from that part, which is already cut
    out. Under rigidity, `part` took most of the zone, and the distance is NaN.
    """

    rule: Literal["void", "rigidity"] = "void"
    """Since 1.1."""


def read_cut(plan: Pointer, cut: int) -> Cut:
    def figure(name: str) -> float:
        return float(lib.megalo_plan_cut_figure(plan, cut, name.encode()))

    count = lib.megalo_plan_cut_vertex_count(plan, cut)
    rigidity = figure("rigidity")
    return Cut(
        contour=lib.megalo_plan_cut_contour(plan, cut),
        pierce=(figure("pierce_x"), figure("pierce_y")),
        off=(figure("off_x"), figure("off_y")),
        length=figure("length"),
        lead_in=figure("lead_in"),
        lead_out=figure("lead_out"),
        travel=figure("travel"),
        vertices=copy_rows(lib.megalo_plan_cut_vertices(plan, cut), count, 3),
        lift=bool(figure("lift")),
        time=figure("time"),
        feed=figure("feed"),
        power=figure("power"),
        passes=int(figure("passes")),
        rigidity=None if math.isnan(rigidity) else rigidity,
    )


def read_breach(plan: Pointer, number: int) -> Breach:
    breach = Breach(
        lib.megalo_plan_breach_cut(plan, number),
        lib.megalo_plan_breach_part(plan, number),
        lib.megalo_plan_breach_distance(plan, number),
    )
    if decode(lib.megalo_plan_breach_rule(plan, number)) == "rigidity":
        breach.rule = "rigidity"
    return breach
