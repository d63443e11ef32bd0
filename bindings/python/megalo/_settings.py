"""The keyword arguments that are passed to the library by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._convert import FilePath, c_string
from ._handle import Handle
from ._library import lib

if TYPE_CHECKING:
    from ._cancel import Cancel
    from ._route import Route
    from ._solution import Solution


class Options(TypedDict, total=False):
    """The keywords of a solve, which `Problem.solve` describes. None means the default."""

    method: Literal["auto", "full", "bounded", "heuristic"] | None
    time_limit: float | None
    work_limit: float | None
    memory_limit: float | str | None
    threads: int | None
    seed: int | None
    instructions: Literal["auto", "portable", "avx2", "avx512", "neon"] | None
    narrow_lanes: bool | None
    route: Route | None
    cancel: Cancel | None
    progress: Callable[[Solution], object] | bool | None


Lines = str | Iterable[str]


class GcodeSettings(TypedDict, total=False):
    """The keywords of G-code, which `Plan.gcode` describes."""

    gcode_units: Literal["mm", "inch"]
    header: Lines
    setup: Lines
    footer: Lines
    torch_on: Lines
    after_pierce: Lines
    torch_off: Lines
    mark_on: Lines
    mark_off: Lines
    before_marks: Lines
    after_marks: Lines
    hole_on: Lines
    overcut_on: Lines
    hole_off: Lines
    lift_on: Lines
    lift_off: Lines
    power: float
    mark_power: float
    pierce_height: float
    cut_height: float
    travel_height: float
    lift_height: float
    probe_offset: float
    whole_circles: bool
    omit: str | Iterable[str]
    fail_on: str | Iterable[str]


class PlanSettings(GcodeSettings, total=False):
    """The keywords of a plan, which `Plan` describes."""

    machine: FilePath | bytes | None
    kerf: float
    lead_in: float
    lead_out: float
    lead_shape: Literal["line", "arc"]
    direction: Literal["cw", "ccw"]
    pierce_spacing: float
    slits: bool
    tabs: int
    tab_width: float
    tabs_below: float
    void_gap: float
    rigidity: float
    zone_length: float
    zone_width: float
    strict: bool
    lift_time: float
    slug_size: float
    one_part: bool
    rapid: float
    feed: float
    mark_feed: float
    pierce_time: float
    acceleration: float
    corner_tolerance: float
    passes: int
    process: Lines
    small_hole: float
    hole_speed: float
    overcut: float
    origin: str | tuple[float, float]
    start_x: float
    start_y: float
    return_: bool


class PlanOptions(PlanSettings, Options, total=False):
    """The keywords of `Sheet.plan`."""


def check_keywords(given: Iterable[str], known: type) -> None:
    """Refuse a keyword that the typed dictionary `known` lacks, as a plain function would."""
    keys = list(known.__annotations__)
    for name in given:
        if name not in keys:
            close = get_close_matches(name, keys, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"there are {', '.join(keys)}"
            raise TypeError(f"unexpected keyword argument {name!r}; {hint}")


def _joined(name: str, items: Iterable[Any]) -> str:
    """The text of a plan's setting that is given as a point, or as a list of words or lines."""
    if name == "origin":
        return ",".join(repr(float(coordinate)) for coordinate in items)
    return ("," if name in ("omit", "fail_on") else "\n").join(items)


def configure(handle: Handle, settings: Mapping[str, Any]) -> None:
    """Set the options or settings of a handle of any kind."""
    set_text = getattr(lib, f"megalo_{handle.kind}_set")
    set_number = getattr(lib, f"megalo_{handle.kind}_set_number")
    for name, value in settings.items():
        c_name = c_string(name.removesuffix("_"))
        if isinstance(value, str):
            handle.change(set_text, c_name, c_string(value))
        elif hasattr(value, "__float__") and name != "origin":
            handle.change(set_number, c_name, float(value))
        elif handle.kind == "plan" and isinstance(value, Iterable):
            handle.change(set_text, c_name, c_string(_joined(name, value)))
        elif value is not None:
            raise TypeError(f"{name} takes a number or a string, not {type(value).__name__}")
