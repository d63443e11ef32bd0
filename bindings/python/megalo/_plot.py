"""Pictures by matplotlib, which is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._convert import FloatArray
from ._geometry import Contour, Role

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plan import Plan

FILLS = {Role.STOCK: "#f3f1ea", Role.PART: "#cfdeee", Role.HOLE: "#ffffff"}
OUTLINE, CUT, MARK, TRAVEL, BREACH = "#8a949e", "#1f4e79", "#2e8b57", "#e07b00", "#d00000"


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


def plot_plan(plan: Plan, axes: Axes | None, numbers: bool) -> Axes:
    axes = plot_sheet(plan.contours, axes)
    axes.set_title(plan._summary(), wrap=True)
    if not plan.cuts:
        return axes

    for label, colour, marks in ("cut", CUT, False), ("mark", MARK, True):
        cuts = [cut for cut in plan.cuts if (plan.contours[cut.contour].role == Role.MARK) == marks]
        _add_lines(axes, [cut.polyline() for cut in cuts], colors=colour, lw=0.9, label=label)

    start = float(plan.settings["start_x"]), float(plan.settings["start_y"])
    pierces = np.array([cut.pierce for cut in plan.cuts])
    origins = [start, *(cut.off for cut in plan.cuts)]
    targets = [*pierces, start] if plan.settings["return_"] else list(pierces)
    moves = [np.array(move) for move in zip(origins, targets, strict=False)]
    _add_lines(axes, moves, colors=TRAVEL, lw=0.9, linestyles="dashed", label="travel")

    axes.plot(*pierces.T, "o", color=TRAVEL, markersize=3 if numbers else 1.5, label="pierce")
    axes.plot(*start, "s", color="black", markersize=5, label="start")
    if plan.breaches:
        breached = pierces[[breach.cut for breach in plan.breaches]]
        axes.plot(*breached.T, "o", color=BREACH, markersize=10, fillstyle="none", label="breach")
    for number, cut in enumerate(plan.cuts if numbers else (), 1):
        axes.annotate(str(number), cut.pierce, (2, 2), textcoords="offset points", fontsize=7)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.autoscale_view()
    return axes
