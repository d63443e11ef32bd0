"""Building and solving a problem."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _store
from ._callbacks import Callbacks
from ._convert import (
    FilePath,
    Integer,
    Integers,
    c_array,
    c_string,
    indices,
    integers,
    reals,
    side_by_side,
)
from ._errors import ArgumentError, StateError
from ._handle import Handle
from ._library import ffi, lib
from ._lists import Lists
from ._route import Route, c_route
from ._run import Run
from ._settings import Options, check_keywords
from ._solution import Estimate, Solution, read_solution

if TYPE_CHECKING:
    from typing_extensions import Unpack

Metric: TypeAlias = Literal[
    "euclidean",
    "manhattan",
    "chebyshev",
    "euclidean_rounded",
    "manhattan_rounded",
    "chebyshev_rounded",
    "euclidean_ceiling",
    "att",
    "geo",
    "geom",
    "euclidean_floor",
]

Objective: TypeAlias = Literal["sum", "latency", "bottleneck"]

OBJECTIVES: dict[Objective, int] = {
    "sum": lib.MEGALO_OBJECTIVE_SUM,
    "bottleneck": lib.MEGALO_OBJECTIVE_BOTTLENECK,
}


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


class Problem(Lists, Callbacks):
    """Points, grouped into megalopolises that a route visits once each, and what that costs.

    A route leaves a start, does one job (an entry and an exit) in each megalopolis, and finishes.
    Points and megalopolises are numbered from 0. Costs are zero or more; infinity forbids.

    >>> problem = Problem.from_coordinates([(0, 0), (3, 4), (9, 9), (3, 0)])
    >>> problem.set_start(0)
    >>> first, second = problem.add_megalopolis([1, 2]), problem.add_megalopolis([3])
    >>> problem.add_pair(first, second)
    >>> problem.solve().cost
    9.0

    A callback must give the same answer to the same question, and None removes it. It runs on
    the thread that called `solve`, unless it is declared `thread_safe`. What it raises ends the
    solve and is raised from there. Several threads may solve one problem at once; changing it
    meanwhile raises `StateError`.
    """

    def __init__(self, points: Integer = 0) -> None:
        """Make a problem with that many points, whose moves cost nothing yet."""
        self._handle = Handle("problem")
        self.add_points(points)

    @staticmethod
    def from_coordinates(coordinates: ArrayLike, metric: Metric = "euclidean") -> Problem:
        """Make a problem with a point for each row of x, y and perhaps z."""
        rows = reals(coordinates, "coordinates", 2)
        problem = Problem(len(rows))
        problem.set_coordinates(rows, metric)
        return problem

    @staticmethod
    def from_matrix(costs: ArrayLike) -> Problem:
        """Make a problem in which the move from x to e costs `costs[x, e]`."""
        rows = reals(costs, "costs", 2)
        problem = Problem(len(rows))
        problem.set_matrix(rows)
        return problem

    @staticmethod
    def load(path: FilePath) -> Problem:
        """Load the problem of a file, such as `save` writes. Since 1.1."""
        return _problem_of(_store.load(path))

    @staticmethod
    def from_json(text: str | bytes) -> Problem:
        """As `load`, from the content of a file. Since 1.1."""
        return _problem_of(_store.load_text(text))

    def save(self, path: FilePath) -> None:
        """Write the problem as JSON, replacing another file only once whole. Since 1.1.

        A callback is code and cannot be saved: `StateError` names it.
        """
        _store.save(self._handle, path)

    def to_json(self) -> str:
        """The text that `save` writes. Since 1.1."""
        return _store.save_text(self._handle)

    def copy(self) -> Problem:
        """A plain `Problem` that is the same, or `StateError` if it has callbacks. Since 1.1.

        The modules `copy` and `pickle` do likewise, but raise TypeError.
        """
        return _problem_of(_store.copy(self._handle))

    def __copy__(self) -> Problem:
        try:
            return self.copy()
        except StateError as error:
            raise TypeError(str(error)) from None

    def __deepcopy__(self, _: object) -> Problem:
        return self.__copy__()

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return Problem.from_json, (self.to_json(),)
        except StateError as error:
            raise TypeError(f"cannot pickle: {error}") from None

    def add_points(self, count: Integer) -> range:
        """Add points and return their numbers. Do so before a matrix or coordinates are set."""
        with self._handle.changing():
            first = self.point_count
            self._handle.change(lib.megalo_problem_add_points, count)
            return range(first, self.point_count)

    def add_megalopolis(self, points: Integers, name: str | None = None) -> int:
        """Add a megalopolis and return its number. Error messages call it by its `name`.

        Until it is given a job, each of its points is a free job that enters and leaves there.
        """
        members = indices(points, "points")
        c_name = None if name is None else c_string(name)
        with self._handle.changing():
            number = self.megalopolis_count
            self._handle.change(lib.megalo_problem_add_megalopolis, c_array(members), len(members))
            if c_name is not None:
                self._handle.change(lib.megalo_problem_set_name, number, c_name)
        return number

    def add_job(self, entry: Integer, exit: Integer, cost: float = 0) -> None:
        """Allow entering a megalopolis at one of its points and leaving it at another."""
        self._handle.change(lib.megalo_problem_add_job, entry, exit, cost)

    def add_jobs(self, entries: Integers, exits: Integers, costs: ArrayLike = 0) -> None:
        """Add many jobs, or none on an error. The arguments broadcast as in NumPy."""
        columns = side_by_side(
            entries=integers(entries, "entries"),
            exits=integers(exits, "exits"),
            costs=np.asarray(costs, np.float64),
        )
        c_entries, c_exits, c_costs = map(c_array, columns)
        self._handle.change(lib.megalo_problem_add_jobs, c_entries, c_exits, c_costs, len(c_costs))

    def add_pair(self, before: Integer, after: Integer) -> None:
        """Require one megalopolis to be visited some time before another, or raise `CycleError`."""
        self._handle.change(lib.megalo_problem_add_pair, before, after)

    def add_pairs(self, pairs: ArrayLike | Iterable[tuple[Integer, Integer]]) -> None:
        """Add many `(before, after)` pairs, or none on an error. Quicker than one at a time."""
        rows = integers(pairs, "pairs")
        if rows.size and (rows.ndim != 2 or rows.shape[1] != 2):
            raise ArgumentError(f"pairs must be of shape (n, 2), not {rows.shape}")
        before, after = map(c_array, rows.reshape(-1, 2).T.copy())
        self._handle.change(lib.megalo_problem_add_pairs, before, after, len(before))

    def close_once_done(self, entries: Integers, megalopolises: Integers) -> None:
        """Add rules: an entry point cannot be used once a megalopolis is done.

        Each argument is a number or an array; they broadcast as in NumPy.
        """
        self._add_rules(lib.MEGALO_CLOSED_ONCE_DONE, entries, megalopolises)

    def close_while_remains(self, entries: Integers, megalopolises: Integers) -> None:
        """As `close_once_done`, but the entry cannot be used until the megalopolis is done."""
        self._add_rules(lib.MEGALO_CLOSED_WHILE_REMAINS, entries, megalopolises)

    def _add_rules(self, rule: int, entries: Integers, megalopolises: Integers) -> None:
        columns = side_by_side(
            entries=integers(entries, "entries"),
            megalopolises=integers(megalopolises, "megalopolises"),
        )
        points, others = map(c_array, columns)
        self._handle.change(lib.megalo_problem_add_rules, rule, points, others, len(points))

    def set_matrix(self, costs: ArrayLike) -> None:
        """Set the fixed cost of the move from x to e to `costs[x, e]`."""
        rows = reals(costs, "costs", 2)
        if rows.shape[0] != rows.shape[1]:
            raise ArgumentError(f"the matrix must be square, not of shape {rows.shape}")
        self._handle.change(lib.megalo_problem_set_matrix, c_array(rows), len(rows))

    def set_coordinates(self, coordinates: ArrayLike, metric: Metric = "euclidean") -> None:
        """Set the fixed cost of a move to a distance. The rounded metrics are TSPLIB's."""
        if metric not in get_args(Metric):
            raise ArgumentError(f"metric takes {', '.join(get_args(Metric))}, not {metric!r}")
        rows = reals(coordinates, "coordinates", 2)
        code = getattr(lib, f"MEGALO_METRIC_{metric.upper()}")
        count, width = rows.shape
        self._handle.change(lib.megalo_problem_set_coordinates, c_array(rows), count, width, code)

    def set_start(self, points: Integers, costs: ArrayLike = 0) -> None:
        """Start routes at a point outside all megalopolises, or at the best of several."""
        columns = side_by_side(
            points=indices(points, "points"), costs=np.asarray(costs, np.float64)
        )
        starts, prices = map(c_array, columns)
        self._handle.change(lib.megalo_problem_set_starts, starts, prices, len(starts))

    def set_closed(self, closed: bool = True) -> None:
        """End routes with a move back to their start. At first they end wherever they are.

        That move pays the move surcharge too. The callback then gets an empty list, and an entry
        that may lie in no megalopolis. No constraint applies to it.
        """
        self._handle.change(lib.megalo_problem_set_closed, bool(closed))

    def set_end(self, point: Integer | None) -> None:
        """End routes with a move to a point, or with None wherever they are.

        It is paid like the move of `set_closed`. A route that is already there makes none.
        """
        self._handle.change(lib.megalo_problem_set_end, -1 if point is None else point)

    def set_finish_costs(self, costs: ArrayLike | None) -> None:
        """Set the cost of finishing at each point, or with None make it zero again."""
        prices = ffi.NULL if costs is None else c_array(reals(costs, "costs", 1))
        count = self.point_count if costs is None else len(prices)
        self._handle.change(lib.megalo_problem_set_finish_costs, prices, count)

    def set_resume(self, done: Integers = (), at: Integer | None = None) -> None:
        """Resume part-way: the megalopolises `done` are done and the tool is `at` a point.

        Routes then hold, and pay for, only what remains. Without arguments, start afresh.
        """
        finished = c_array(indices(done, "done"))
        point = -1 if at is None else at
        self._handle.change(lib.megalo_problem_set_resume, finished, len(finished), point)

    def set_objective(self, objective: Literal["sum", "bottleneck"]) -> None:
        """Minimise the sum of the steps, as at first, or the dearest step and then the sum.

        A step is a move with its job. Under "bottleneck", `cost`, `lower_bound`, "optimal" and
        `evaluate` speak of the dearest step, and `statistics["sum"]` has the sum. Since 1.1.
        """
        if objective not in OBJECTIVES:
            raise ArgumentError(f"objective takes {' or '.join(OBJECTIVES)}, not {objective!r}")
        self._handle.change(lib.megalo_problem_set_objective, OBJECTIVES[objective])

    @property
    def objective(self) -> Objective:
        """What a solve minimises. Only an `Instance` says "latency". Since 1.1."""
        with self._handle.looking() as problem:
            code = lib.megalo_problem_objective(problem)
        return next(name for name, value in OBJECTIVES.items() if value == code)

    @property
    def point_count(self) -> int:
        """The number of points."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_point_count(problem))

    @property
    def megalopolis_count(self) -> int:
        """The number of megalopolises, N."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_megalopolis_count(problem))

    @property
    def pair_count(self) -> int:
        """The number of precedence pairs added, repeats included."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_pair_count(problem))

    @property
    def rule_count(self) -> int:
        """The number of rules added, repeats included."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_rule_count(problem))

    def megalopolis_of(self, point: Integer) -> int | None:
        """The megalopolis that holds a point, if any does."""
        with self._handle.looking() as problem:
            number: int = lib.megalo_problem_megalopolis_of(problem, point)
        return None if number < 0 else number

    def solve(self, **options: Unpack[Options]) -> Solution:
        """Find the best route. Other Python threads run meanwhile.

        A limit, a cancel and Ctrl-C all return the best route so far; `Solution.stop` says which.

        Keywords:
            method: "auto" (the default), "full", "bounded" or "heuristic".
            time_limit: Seconds. By default 10 for "auto" and "heuristic" without a work limit.
            work_limit: Counted steps of roughly a nanosecond; unlike time, it repeats exactly.
            memory_limit: Bytes, or text such as "4G". By default 3/4 of the machine's.
            threads: By default all processors.
            seed: Of the search; 1 by default.
            instructions: "auto", "portable", "avx2", "avx512" or "neon".
            narrow_lanes: False makes the full recursion use doubles throughout.
            route: A `Route` to start from, so that the result is no worse.
            cancel: A `Cancel` flag, by which another thread can stop the solve.
            progress: True shows a status line on stderr. A function gets a `Solution` for each
                better route and about 20 times a second, and may raise StopIteration to stop.
        """
        check_keywords(options, Options)
        handle, run, result = self._handle, Run(options), Handle("solution")
        with handle.using() as problem:
            with run.watched() as c_options:
                code = lib.megalo_solve(problem, c_options, result.pointer)
                handle.reraise(code)
            result.check(code)
        solution = read_solution(result.pointer, interrupted=run.interrupted)
        run.conclude(solution.status, solution.cost, solution.lower_bound)
        return solution

    def estimate(self, **options: Unpack[Options]) -> Estimate:
        """Size up the full recursion without running it, in about a second at most."""
        check_keywords(options, Options)
        handle, run, result = self._handle, Run(options), Handle("estimate")
        with handle.using() as problem:
            code = lib.megalo_estimate_compute(result.pointer, problem, run.options.pointer)
            handle.reraise(code)
        result.check(code)
        return Estimate(
            lists=lib.megalo_estimate_lists(result.pointer),
            positions=lib.megalo_estimate_positions(result.pointer),
            memory=lib.megalo_estimate_memory(result.pointer),
            complete=lib.megalo_estimate_is_complete(result.pointer),
        )

    def evaluate(self, route: Route) -> float:
        """The cost of a route. `RouteError` names the first fault of one that is not valid."""
        handle, given, cost = self._handle, c_route(route), ffi.new("double *")
        with handle.using() as problem:
            code = lib.megalo_route_evaluate(given.pointer, problem, cost)
            handle.reraise(code)
        given.check(code)
        return float(cost[0])

    def _sizes(self) -> str:
        sizes = [
            counted(self.megalopolis_count, "megalopolis", "megalopolises"),
            counted(self.point_count, "point"),
            counted(self.pair_count, "pair"),
        ]
        others = {"rule": self.rule_count, "load": self.load_count, "term": self.term_count}
        sizes += [counted(count, noun) for noun, count in others.items() if count]
        return ", ".join(sizes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._sizes()}>"


def _problem_of(handle: Handle) -> Problem:
    problem = Problem()
    problem._handle = handle
    return problem


# A pickle then names no private module, and so outlasts changes to them.
Problem.from_json.__module__ = "megalo"
