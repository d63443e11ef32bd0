"""Cutting plans."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, Protocol

from ._convert import FilePath, FloatArray, Integer, copy_rows
from ._cuts import Breach, Cut, read_breach, read_cut
from ._errors import ArgumentError, StateError
from ._geometry import Contour, Notice, read_warnings
from ._handle import Handle, Wrapper, c_path
from ._library import Pointer, decode, ffi, lib, names
from ._machines import read_machine
from ._plot import plot_plan
from ._problem import Problem, counted
from ._run import Run
from ._settings import GcodeSettings, Options, PlanSettings, check_keywords, configure
from ._solution import STATISTICS, Status, Stop, status_of, stop_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

FIGURES = names(lib.megalo_plan_figure_name)


class Cleanable(Protocol):
    """What a plan needs of a `Sheet`."""

    _handle: Handle

    def _clean(self) -> object: ...

    @property
    def contours(self) -> tuple[Contour, ...]: ...


def _read_setting(plan: Pointer, name: str) -> float | str:
    c_name = name.removesuffix("_").encode()
    number: float = lib.megalo_plan_number(plan, c_name)
    return decode(lib.megalo_plan_text(plan, c_name)) if math.isnan(number) else number


class Plan(Wrapper):
    """Tool paths for a sheet, in their best order. A notebook shows it as a picture.

    `sheet.plan(...)` makes and solves one. `Plan(sheet, ...)` only prepares it, so that you can
    add pairs, rules and callbacks to its `problem` before you `solve` it. Lengths are in
    millimetres, speeds in millimetres a minute and times in seconds.

    Keywords, with those of `gcode`:
        kerf: Width of the cut; 0.2. With 0 the tool follows the drawn line.
        lead_in, lead_out: Length of the leads, where there is room; 3 and 1.
        lead_shape: "line" or "arc".
        direction: Around a part, "cw" or "ccw". Holes run the other way.
        pierce_spacing: Between candidates along a contour; by default suited to the sheet.
        void_gap: Least distance from a pierce point to a part already cut out; 0.
        strict: Refuse a plan that breaches that rule, or the rigidity.
        one_part: Finish each part, with all inside it, before the next is begun.
        rapid, feed, mark_feed: Speed of travel, cutting and marking; 10000, 2000 and `feed`.
        pierce_time: Dwell at each pierce; 0.5.
        start_x, start_y: Where the tool is at first; 0, 0.
        return_: End with a move back there.

    Since 1.1:
        machine: A name from `machines()`, or the path or the bytes of a profile. The other
            keywords override it.
        origin: "corner", or the point of the drawing that is 0, 0 to the G-code and the start.
        slits: Cut a slot narrower than the kerf in one pass.
        tabs, tab_width: Uncut joints that hold each part, and their width; 0 and 1.
        tabs_below: Only parts smaller than this get tabs; by default all.
        lift_time: What a move over a loose part takes besides its travel; 0.
        slug_size: A slug longer than this counts as a loose part; 50.
        rigidity: Least share of uncut stock in a zone beside the end of a part's cut; 0.
        zone_length, zone_width: The size of that zone; 150 and 50.
        acceleration: Of the machine, in mm/s^2; by default it is left out.
        corner_tolerance: Sets the speed at corners; 0.01.
        passes: How often each cut is made; 1.
        process: Lines such as "layer ETCH: power=200 feed=900 passes=2" or "colour 5: power=80".
        small_hole, hole_speed: Holes up to this size get this percentage of the feed; 0 and 60.
        overcut: How far a small round hole is followed past its end; 0.
    """

    status: Status
    """Optimal means proven over all orders and all of the candidate pierce points."""
    stop: Stop
    message: str
    """Why the solve stopped early or has no plan; else empty."""
    cost: float
    """The machine time plus your own surcharges; infinity without a plan."""
    lower_bound: float
    gap: float
    figures: dict[str, float]
    """time, travel, cut_length, pierces, saved_time and more, and the solve's statistics."""
    cuts: tuple[Cut, ...]
    """In order; empty without a plan."""
    breaches: tuple[Breach, ...]
    warnings: tuple[Notice, ...]
    """The sheet's, then the plan's."""
    damage: tuple[Notice, ...]
    """Those of the warnings that say that a part will be spoilt or left uncut. Since 1.1."""
    contours: tuple[Contour, ...]
    """Those of the sheet when the plan was made."""
    settings: dict[str, float | str]
    """The settings that it was made with, defaults included."""

    def __init__(self, sheet: Cleanable, **settings: Unpack[PlanSettings]) -> None:
        check_keywords(settings, PlanSettings)
        self._make(lib.megalo_plan_prepare, sheet, settings, Run({}))

    def _make(
        self, function: Callable[..., int], sheet: Cleanable, settings: Mapping[str, Any], run: Run
    ) -> None:
        """A handle is prepared only once, so the problem that it lends lives as long as it does."""
        if not isinstance(sheet, Wrapper) or sheet._handle.kind != "sheet":
            raise TypeError(f"expected a Sheet, not {type(sheet).__name__}")
        handle = Handle("plan")
        settings = dict(settings)
        if (machine := settings.pop("machine", None)) is not None:
            read_machine(handle, machine)
        configure(handle, settings)
        sheet._clean()
        with sheet._handle.using() as c_sheet, run.watched() as options:
            contours = sheet.contours
            handle.check(function(handle.pointer, c_sheet, options))
        if run.interrupted and not lib.megalo_plan_cut_count(handle.pointer):
            raise KeyboardInterrupt
        self._handle, self.contours = handle, contours
        self._lent: tuple[Problem, FloatArray] | None = None
        self.settings = {
            name: _read_setting(handle.pointer, name)
            for name in PlanSettings.__annotations__
            if name != "machine"
        }
        self._take_result(handle, run)

    def _take_result(self, handle: Handle, run: Run) -> None:
        plan = handle.pointer
        self.status = status_of(lib.megalo_plan_status(plan))
        self.stop = stop_of(lib.megalo_plan_stop(plan), run.interrupted)
        self.message = decode(lib.megalo_plan_message(plan))
        self.cost = lib.megalo_plan_cost(plan)
        self.lower_bound = lib.megalo_plan_lower_bound(plan)
        self.gap = lib.megalo_plan_gap(plan)
        self.figures = {
            name: lib.megalo_plan_figure(plan, name.encode()) for name in STATISTICS + FIGURES
        }
        self.cuts = tuple(read_cut(plan, cut) for cut in range(lib.megalo_plan_cut_count(plan)))
        breaches = range(lib.megalo_plan_breach_count(plan))
        self.breaches = tuple(read_breach(plan, breach) for breach in breaches)
        self.warnings = read_warnings(handle)
        self.damage = tuple(
            notice
            for number, notice in enumerate(self.warnings)
            if lib.megalo_plan_warning_is_damage(plan, number)
        )

    def solve(self, **options: Unpack[Options]) -> Plan:
        """Find the best plan, in place of any earlier one, and return this same object.

        The options are those of `Problem.solve`.
        """
        check_keywords(options, Options)
        handle, run = self._handle, Run(options)
        with handle.using(exclusive=True) as plan:
            problem = self._lent[0]._handle if self._lent else None
            # Solving may add jobs to the problem, so no other solve may be reading it.
            with problem.using(exclusive=True) if problem else nullcontext():
                try:
                    with run.watched() as c_options:
                        code = lib.megalo_plan_solve(plan, c_options)
                        if problem:
                            problem.reraise(code)
                    handle.check(code)
                finally:
                    self._take_result(handle, run)
        run.conclude(self.status, self.cost, self.lower_bound)
        return self

    def _lend(self) -> tuple[Problem, FloatArray]:
        if self._lent:
            return self._lent
        handle = self._handle
        with handle.changing() as plan:
            if not self._lent:
                if not (pointer := lib.megalo_plan_problem(plan)):
                    raise StateError("the plan was cancelled before it had a problem")
                problem = Problem()
                problem._handle = Handle("problem", (handle, pointer))
                points = copy_rows(lib.megalo_plan_points(plan), problem.point_count, 2)
                self._lent = problem, points
            return self._lent

    @property
    def problem(self) -> Problem:
        """The routing problem, with costs in seconds.

        Add pairs, rules, terms, surcharges, a constraint or an end, but leave its points, jobs,
        fixed costs and start alone. A pierce point that the void rule or rigidity can close has a
        twin in the same place, so give rules to both.
        """
        return self._lend()[0]

    @property
    def points(self) -> FloatArray:
        """The x and y of each point of `problem`: the start, pierce and switch-off points."""
        return self._lend()[1]

    def contour_of(self, megalopolis: Integer) -> int:
        """The contour that a megalopolis of `problem` cuts."""
        contour: int = lib.megalo_plan_contour_of(self._handle.pointer, megalopolis)
        if contour < 0:
            raise ArgumentError(f"the plan has no megalopolis {megalopolis}")
        return contour

    def megalopolis_of(self, contour: Integer) -> int | None:
        """The megalopolis that finishes a contour; None for stock and what the kerf swallows."""
        if not 0 <= contour < len(self.contours):
            raise ArgumentError(f"the sheet has no contour {contour}")
        megalopolis: int = lib.megalo_plan_megalopolis_of(self._handle.pointer, contour)
        return None if megalopolis < 0 else megalopolis

    @contextmanager
    def _writing(self, settings: GcodeSettings, stacklevel: int) -> Iterator[None]:
        """Hold the plan, with settings that last for this one output."""
        check_keywords(settings, GcodeSettings)
        handle = self._handle
        with handle.changing() as plan:
            given = {name for name in settings if lib.megalo_plan_is_set(plan, name.encode())}
            try:
                configure(handle, settings)
                # No attribute will keep the warnings that these settings bring.
                for number, notice in enumerate(read_warnings(handle)):
                    fails = lib.megalo_plan_warning_fails(plan, number)
                    if notice not in self.warnings and not fails:
                        warnings.warn(notice.text, stacklevel=stacklevel)
                yield
            finally:
                configure(handle, {name: self.settings[name] for name in given})
                for name in settings.keys() - given:
                    handle.change(lib.megalo_plan_unset, name.encode())

    def _text(self, function: Callable[..., int], settings: GcodeSettings) -> str:
        text = ffi.new("const char **")
        with self._writing(settings, stacklevel=5):
            self._handle.change(function, text)
            return decode(text[0])

    def gcode(self, **settings: Unpack[GcodeSettings]) -> str:
        """The G-code. Raises `StateError` if there is no plan, or a warning that `fail_on` names.

        The keywords hold for this one call. Those for G-code take a string or a list of lines, in
        which {name} stands for a numeric setting:
            gcode_units: "mm" or "inch".
            header, footer: The first lines, and the last but for a missing M2.
            torch_on, torch_off: Before and after each cut; "M3 S1000" and "M5".
            mark_on, mark_off: The same for marks; "M3 S100" and "M5".

        Since 1.1:
            setup: Once the units and modes are set.
            after_pierce: After the dwell of each cut.
            before_marks, after_marks: Before the move to the first mark, and after the last.
            hole_on, overcut_on, hole_off: In a small hole, at its start, overcut and end.
            lift_on, lift_off: Before and after a move over a loose part.
            power, mark_power: The {power} of cuts and of marks; 1000 and 100.
            pierce_height, cut_height, travel_height, lift_height, probe_offset: For your lines.
            whole_circles: Write a circle as one arc.
            omit: Words that the controller lacks, such as ["G91.1", "G4", "comments"].
            fail_on: Kinds of warning, or "damage" for all that spoil a part, or "all".
        """
        return self._text(lib.megalo_plan_gcode, settings)

    def write_gcode(self, path: FilePath, **settings: Unpack[GcodeSettings]) -> None:
        """Write `gcode` to a file, replacing another only once whole."""
        with self._writing(settings, stacklevel=4), c_path(path, writing=True) as name:
            self._handle.change(lib.megalo_plan_write_gcode, name)

    def svg(self) -> str:
        """A picture of the plan."""
        return self._text(lib.megalo_plan_svg, {})

    def write_svg(self, path: FilePath) -> None:
        """Write `svg` to a file, replacing another only once whole."""
        with c_path(path, writing=True) as name:
            self._handle.change(lib.megalo_plan_write_svg, name)

    def plot(self, axes: Axes | None = None, *, numbers: bool | None = None) -> Axes:
        """Draw the plan with matplotlib. By default up to 100 cuts get their numbers, from 1."""
        return plot_plan(self, axes, len(self.cuts) <= 100 if numbers is None else numbers)

    def _repr_svg_(self) -> str | None:
        if not self.cuts:
            return None
        picture = self.svg()
        return picture[picture.index("<svg") :]

    def _summary(self) -> str:
        if not self.cuts:
            reason = "not solved" if self.stop is Stop.NONE else f"{self.status}, no cuts"
            return f"{reason}: {self.message}" if self.message else reason
        words = [
            f"{self.status}" + (f" (gap {self.gap:.2%})" if self.status is Status.FEASIBLE else ""),
            counted(len(self.cuts), "cut"),
            f"{self.figures['time']:.1f} s",
            f"{self.figures['travel']:.0f} mm of travel",
        ]
        if self.breaches:
            words.append(counted(len(self.breaches), "breach", "breaches"))
        if self.damage:
            words.append("DAMAGE")
        return ", ".join(words)

    def __repr__(self) -> str:
        notes = f", {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        return f"<Plan: {self._summary()}{notes}>"


def make_plan(sheet: Cleanable, keywords: Mapping[str, Any]) -> Plan:
    run = Run({name: keywords[name] for name in keywords if name in Options.__annotations__})
    settings = {name: keywords[name] for name in keywords if name in PlanSettings.__annotations__}
    plan = Plan.__new__(Plan)
    plan._make(lib.megalo_plan_make, sheet, settings, run)
    run.conclude(plan.status, plan.cost, plan.lower_bound)
    return plan
