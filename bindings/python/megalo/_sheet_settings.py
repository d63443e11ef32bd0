"""The keywords of a sheet, and the text that the library takes for them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

from ._convert import reals
from ._errors import ArgumentError

Names = str | Iterable[str]
Colours = str | int | Iterable[str | int]
Handling = Literal["auto", "cut", "skip", "mark"]


class SheetSettings(TypedDict, total=False):
    """The keywords of a sheet, which `Sheet` describes."""

    tolerance: float
    units: Literal["auto", "mm", "cm", "m", "inch", "foot", "pt", "px", "px90"]
    stock: str
    layers: Names
    skip_layers: Names
    mark_layers: Names
    colours: Colours
    skip_colours: Colours
    mark_colours: Colours
    colors: Colours
    skip_colors: Colours
    mark_colors: Colours
    linetypes: Names
    skip_linetypes: Names
    mark_linetypes: Names
    hatches: Handling
    countersinks: Handling
    loose_lines: Handling
    part_at: str | ArrayLike
    scrap_at: str | ArrayLike


def _points(name: str, value: Iterable[Any]) -> str:
    listed = list(value)
    if listed and not isinstance(listed[0], Iterable):
        listed = [listed]
    rows = reals(listed, name, 2).tolist() if listed else []
    if any(len(row) != 2 for row in rows):
        raise ArgumentError(f"{name} takes points of two numbers each")
    return ";".join(f"{x!r},{y!r}" for x, y in rows)


def _names(name: str, value: Iterable[Any]) -> str:
    listed = [str(entry) for entry in value]
    if any("," in entry for entry in listed):
        raise ArgumentError(f"write * for a comma in a name in {name}: {listed}")
    return ",".join(listed)


def as_text(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with each list joined."""
    joined = dict(settings)
    for name, value in settings.items():
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            if name.endswith("_at"):
                joined[name] = _points(name, value)
            elif name.endswith(("layers", "colours", "colors", "linetypes")):
                joined[name] = _names(name, value)
    return joined
