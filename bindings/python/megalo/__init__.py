"""The best order and way to visit groups of points, under precedence and list-dependent costs.

Solve a file, build a `Problem` of your own, or plan the cutting of a drawing:

    megalo.read("board.tsp").solve().cost
    megalo.read_dxf("nest.dxf").plan(kerf=1.5).write_gcode("nest.nc")
"""

from ._cancel import Cancel
from ._cuts import Breach, Cut
from ._errors import (
    ArgumentError,
    CostError,
    CycleError,
    Error,
    FileError,
    FormatError,
    LimitError,
    RouteError,
    StateError,
    StoppedError,
)
from ._geometry import Contour, LegendEntry, Notice, Role
from ._instance import Instance, parse, read
from ._library import decode as _decode
from ._library import lib as _lib
from ._machines import machines
from ._plan import Plan
from ._problem import Metric, Objective, Problem
from ._remaining import Megalopolises, Remaining
from ._route import Route, Step
from ._settings import GcodeSettings, Options, PlanSettings
from ._sheet import Sheet, read_drawing, read_dxf
from ._sheet_settings import SheetSettings
from ._solution import Estimate, Solution, Status, Stop
from ._terms import Term

__version__ = _decode(_lib.megalo_version())

__all__ = [
    "ArgumentError",
    "Breach",
    "Cancel",
    "Contour",
    "CostError",
    "Cut",
    "CycleError",
    "Error",
    "Estimate",
    "FileError",
    "FormatError",
    "GcodeSettings",
    "Instance",
    "LegendEntry",
    "LimitError",
    "Megalopolises",
    "Metric",
    "Notice",
    "Objective",
    "Options",
    "Plan",
    "PlanSettings",
    "Problem",
    "Remaining",
    "Role",
    "Route",
    "RouteError",
    "Sheet",
    "SheetSettings",
    "Solution",
    "StateError",
    "Status",
    "Step",
    "Stop",
    "StoppedError",
    "Term",
    "machines",
    "parse",
    "read",
    "read_drawing",
    "read_dxf",
]

# Tracebacks and pickles then say megalo.CycleError, and name no private module.
for _exception in (Error, *Error.__subclasses__()):
    _exception.__module__ = __name__
