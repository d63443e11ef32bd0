"""What solves and estimates return, as plain values."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from ._library import Pointer, decode, lib, names
from ._route import Route, read_route

STATISTICS = names(lib.megalo_statistic_name)


class Word(str, Enum):
    """A member equals its word, and prints as it."""

    def __str__(self) -> str:
        return str(self.value)


class Status(Word):
    """What is known of the problem. `status == "optimal"` works too."""

    UNKNOWN = "unknown"
    """No route was found, and none is ruled out."""
    FEASIBLE = "feasible"
    """There is a route; a better one may exist."""
    OPTIMAL = "optimal"
    """Proven: no route is cheaper by more than 1e-9 of this one's cost."""
    INFEASIBLE = "infeasible"
    """Proven: no route exists."""


class Stop(Word):
    """Why a solve stopped."""

    NONE = "none"
    """It is running, or has not begun."""
    FINISHED = "finished"
    TIME = "time"
    WORK = "work"
    MEMORY = "memory"
    CANCELLED = "cancelled"
    """By a `Cancel` token, or by a progress function that raised StopIteration."""
    INTERRUPTED = "interrupted"
    """By Ctrl-C."""
    ERROR = "error"


def status_of(code: int) -> Status:
    return Status(decode(lib.megalo_status_name(code)))


def stop_of(code: int, interrupted: bool) -> Stop:
    return Stop.INTERRUPTED if interrupted else Stop(decode(lib.megalo_stop_name(code)))


@dataclass(frozen=True, repr=False)
class Solution:
    """The result of a solve, or the state of one that is running."""

    status: Status
    stop: Stop
    cost: float
    """Of the best route; infinity without one."""
    lower_bound: float
    """No route costs less."""
    gap: float
    """(cost - lower bound) / cost: 0 once optimal, and infinity without a route."""
    route: Route | None
    message: str
    """Why the solve stopped early, or why there is no route where that is known; else empty."""
    phase: str
    """What the solve is doing or did last, such as "search"."""
    statistics: dict[str, float]
    """seconds, work, progress (0 to 1), lists, positions, operations, memory, threads, and the sum
    of the route's steps."""

    def __repr__(self) -> str:
        words = [str(self.status)]
        if self.route:
            words.append(f"cost {self.cost:.10g}")
        if self.status is Status.FEASIBLE:
            words.append(f"gap {self.gap:.2%}")
        words.append(f"{self.statistics['seconds']:.2f} s")
        if self.stop not in (Stop.NONE, Stop.FINISHED):
            words.append(self.message if self.stop is not Stop.INTERRUPTED else "interrupted")
        elif self.status is Status.INFEASIBLE and self.message:
            words.append(self.message)
        return f"<Solution: {', '.join(words)}>"


def read_solution(
    solution: Pointer, *, interrupted: bool = False, earlier: Solution | None = None
) -> Solution:
    """An `earlier` report of the same solve saves copying a route that has not changed."""
    cost, route = lib.megalo_solution_cost(solution), lib.megalo_solution_route(solution)
    known = earlier.route if earlier and earlier.cost == cost else None
    return Solution(
        status=status_of(lib.megalo_solution_status(solution)),
        stop=stop_of(lib.megalo_solution_stop(solution), interrupted),
        cost=cost,
        lower_bound=lib.megalo_solution_lower_bound(solution),
        gap=lib.megalo_solution_gap(solution),
        route=known or (read_route(route) if route else None),
        message=decode(lib.megalo_solution_message(solution)),
        phase=decode(lib.megalo_solution_phase(solution)),
        statistics={
            name: lib.megalo_solution_statistic(solution, name.encode()) for name in STATISTICS
        },
    )


@dataclass(frozen=True)
class Estimate:
    """The size of the full recursion on a problem."""

    lists: float
    """Non-empty essential lists."""
    positions: float
    memory: float
    """Bytes that `method="full"` needs."""
    complete: bool
    """Whether the count ran to its end. If not, the figures are lower bounds."""
