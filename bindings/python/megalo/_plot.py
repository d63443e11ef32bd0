"""Pictures by matplotlib, which is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ._convert import FloatArray
from ._cuts import Breach, Cut
from ._geometry import Contour, Notice, Role

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FILLS = {Role.STOCK: "#f3f1ea", Role.PART: "#cfdeee", Role.HOLE: "#ffffff"}
OUTLINE, CUT, MARK, TRAVEL, BREACH = "#8a949e", "#1f4e79", "#2e8b57", "#e07b00", "#d00000"
LIFT = "#f0c000"


class Plottable(Protocol):
    """What a picture needs of a `Plan`."""

    contours: tuple[Contour, ...]
    cuts: tuple[Cut, ...]
    breaches: tuple[Breach, ...]
    damage: tuple[Notice, ...]
    figures: dict[str, float]
    settings: dict[str, float | str]

    def _summary(self) -> str: ...


def _new_axes() -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install 'megalo[plot]'") from error
    return pyplot.subplots(figsize=(10, 7), layout="constrained")[1]


def _add_lines(axes: Axes, lines: Sequence[FloatArray], **style: Any) -> None:
    from matplotlib.collections import LineCollection

    if lines:
        axes.add_collection(LineCollection(lines, **style))


def plot_sheet(contours: Sequence[Contour], axes: Axes | None) -> Axes:
    axes = axes or _new_axes()
    from matplotlib.collections import PolyCollection

    # Each is painted over the one around it.
    inwards = sorted(contours, key=lambda contour: (contour.role != Role.STOCK, contour.depth))
    areas = [contour for contour in inwards if contour.role in FILLS]
    axes.add_collection(
        PolyCollection(
            [area.polyline() for area in areas],
            facecolors=[FILLS[area.role] for area in areas],
            edgecolors=OUTLINE,
            linewidths=0.6,
        )
    )
    for role, colour in (Role.OPEN, OUTLINE), (Role.MARK, MARK):
        lines = [contour.polyline() for contour in contours if contour.role == role]
        _add_lines(axes, lines, colors=colour, linewidths=0.6)
    axes.set(aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.autoscale_view()
    return axes


def plot_plan(plan: Plottable, axes: Axes | None, numbers: bool) -> Axes:
    axes = plot_sheet(plan.contours, axes)
    axes.set_title(plan._summary(), wrap=True)
    if not plan.cuts:
        return axes

    for label, colour, marks in ("cut", CUT, False), ("mark", MARK, True):
        cuts = [cut for cut in plan.cuts if (plan.contours[cut.contour].role == Role.MARK) == marks]
        _add_lines(axes, [cut.polyline() for cut in cuts], colors=colour, lw=0.9, label=label)

    figures = plan.figures
    start = [figures[f"origin_{axis}"] + float(plan.settings[f"start_{axis}"]) for axis in "xy"]
    pierces = np.array([cut.pierce for cut in plan.cuts])
    origins = [start, *(cut.off for cut in plan.cuts)]
    ends = [(figures["end_x"], figures["end_y"])] if figures["end_travel"] > 0 else []
    moves = [np.array(move) for move in zip(origins, [*pierces, *ends], strict=False)]
    lifted = [*(cut.lift for cut in plan.cuts), figures["end_lift"] == 1]
    lifts = [move for move, lift in zip(moves, lifted, strict=False) if lift]
    _add_lines(axes, lifts, colors=LIFT, lw=3, label="lift")
    _add_lines(axes, moves, colors=TRAVEL, lw=0.9, linestyles="dashed", label="travel")

    axes.plot(*pierces.T, "o", color=TRAVEL, markersize=3 if numbers else 1.5, label="pierce")
    axes.plot(*start, "s", color="black", markersize=5, label="start")
    if plan.breaches:
        cuts = [plan.cuts[breach.cut] for breach in plan.breaches]
        voids = [breach.rule == "void" for breach in plan.breaches]
        breached = np.array([c.pierce if v else c.off for c, v in zip(cuts, voids, strict=True)])
        axes.plot(*breached.T, "o", color=BREACH, markersize=10, fillstyle="none", label="breach")
    if damage := [notice.at for notice in plan.damage if notice.at]:
        axes.plot(*np.array(damage).T, "X", color=BREACH, markersize=10, label="damage")
    for number, cut in enumerate(plan.cuts if numbers else (), 1):
        axes.annotate(str(number), cut.pierce, (2, 2), textcoords="offset points", fontsize=7)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.autoscale_view()
    return axes
