"""Dismantle radiation sources with the least dose, and compare that with the shortest walk.

Lengths are in metres, times in seconds and doses in microsieverts. A place is a complex number.
"""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

import megalo
import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Array = NDArray[Any]

ACCESS_POINTS, DOOR = 4, 0
SPACING = 5.0  # Between neighbouring sources, on average.
ACCESS_RADIUS = 1.5
WORK_RADIUS = 1.0  # The length of the tool.
SPEED = 0.5  # Of walking in a suit.
WORK_TIME = 10.0  # To dismantle a source.
MOST_EXACT = 22


def exposure(a: ArrayLike, b: ArrayLike, source: ArrayLike) -> Array:
    """The integral of 1 / r**2 from a to b, where r is the distance to the source.

    It is the angle that the path subtends, over the distance from the source to its line. The
    usual difference of two arctangents loses every digit near that line; one arctan2 does not.
    """
    u, v = np.subtract(a, source), np.subtract(b, source)
    cross, dot = np.abs(u.real * v.imag - u.imag * v.real), u.real * v.real + u.imag * v.imag
    length = np.abs(v - u)
    with np.errstate(all="ignore"):
        beside = np.where(cross > 0, np.arctan2(cross, dot) / cross, np.inf)
        # On the line and to one side of the source, take the limit.
        per_metre = np.where(cross < 1e-8 * dot, 1 / dot, beside)
        return np.where(length > 0, length * per_metre, 0)


class Site:
    """A made-up site, the same as site.c makes. Point 0 is the door; the access points follow."""

    def __init__(self, count: int, seed: int = 1) -> None:
        def draw() -> float:
            nonlocal seed
            seed = (seed * 1664525 + 1013904223) % 2**32
            return seed / 2**32

        x, y, strength, turned = np.reshape([draw() for _ in range(4 * count)], (count, 4)).T
        row, column = np.divmod(np.arange(count), math.ceil(math.sqrt(count)))
        self.sources: Array = SPACING * (column + 1j * row) + (2 * x - 1) + 1j * (2 * y - 1)
        self.strengths: Array = 0.1 * 100**strength  # The dose in a second at one metre.

        turns = (np.arange(ACCESS_POINTS) + turned[:, None]) / ACCESS_POINTS
        outwards = np.exp(2j * np.pi * turns)
        self.points: Array = np.append(-SPACING, self.sources[:, None] + ACCESS_RADIUS * outwards)
        self.work_places: Array = np.append(0, self.sources[:, None] + WORK_RADIUS * outwards)
        self.access = np.arange(1, len(self.points)).reshape(count, ACCESS_POINTS)
        self.source_of = np.append(-1, np.repeat(np.arange(count), ACCESS_POINTS))

        # The weaker of two goes first, which rules out cycles and makes the pairs hurt.
        self.pairs: list[tuple[int, int]] = []
        for _ in range(count // 2):
            a = int(draw() * count)
            b = (a + 1 + int(draw() * (count - 1))) % count
            self.pairs.append((a, b) if self.strengths[a] < self.strengths[b] else (b, a))

    def move_doses(self, origins: Any, entries: Any) -> Array:
        """The dose on walks between points, with a last axis for the sources that give it."""
        a, b = self.points[origins, None], self.points[entries, None]
        doses: Array = self.strengths * exposure(a, b, self.sources) / SPEED
        return doses

    def job_doses(self, entries: Any, exits: Any) -> Array:
        """The same for jobs: step in from an entry, dismantle, and leave by an exit."""
        at = self.work_places[entries, None]
        arriving = exposure(self.points[entries, None], at, self.sources)
        leaving = exposure(at, self.points[exits, None], self.sources)
        gone = self.source_of[entries, None] == np.arange(len(self.sources))
        walking = (arriving + np.where(gone, 0, leaving)) / SPEED
        doses: Array = self.strengths * (walking + WORK_TIME / np.abs(at - self.sources) ** 2)
        return doses

    def jobs(self) -> tuple[Array, Array]:
        """The entry and the exit of every job."""
        entries, exits = np.broadcast_arrays(self.access[:, :, None], self.access[:, None, :])
        return entries.ravel(), exits.ravel()

    def problem(self, job_costs: ArrayLike) -> megalo.Problem:
        """All of a problem but the costs of its moves."""
        problem = megalo.Problem(len(self.points))
        problem.set_start(DOOR)
        for points in self.access:
            problem.add_megalopolis(points)
        problem.add_jobs(*self.jobs(), job_costs)
        problem.add_pairs(self.pairs)
        return problem


def shortest_walk(site: Site) -> megalo.Problem:
    entries, exits = site.jobs()
    at = site.work_places[entries]
    problem = site.problem(abs(at - site.points[entries]) + abs(at - site.points[exits]))
    problem.set_coordinates(np.column_stack([site.points.real, site.points.imag]))
    return problem


def least_dose(site: Site) -> megalo.Problem:
    """The dose of a move or a job is a term: a sum with an amount for each source that remains."""
    sources, jobs = np.arange(len(site.sources)), site.jobs()
    problem = site.problem(job_costs=0)
    problem.add_job_terms(*jobs, site.job_doses(*jobs), while_remains=sources)

    # Moves are too many to list on a large site, so the library asks for those that it needs.
    def move_terms(origins: Array, entries: Array) -> megalo.Term:
        return megalo.Term(site.move_doses(origins, entries), while_remains=sources)

    problem.set_move_terms_batch(move_terms)
    return problem


def draw(axes: Axes, site: Site, route: megalo.Route, title: str) -> None:
    """Sources are sized by their strength and coloured by when they go."""
    steps = [site.points[route.entries], site.work_places[route.entries], site.points[route.exits]]
    path = np.append(site.points[DOOR], np.column_stack(steps))
    sources, small = site.sources[route.order], len(route) <= 50
    sizes = site.strengths[route.order] * 800 / max(len(route), 20) + 4
    turns = np.arange(1, len(route) + 1)
    dots = axes.scatter(sources.real, sources.imag, sizes, turns, cmap="plasma")
    axes.figure.colorbar(dots, label="dismantled as number", location="bottom", shrink=0.6)
    axes.plot(path.real, path.imag, color="black", lw=1 if small else 0.6, label="walk")
    axes.plot(path[0].real, path[0].imag, "ks", label="door")
    if small:
        axes.plot(site.points.real, site.points.imag, ".", color="grey", ms=3, label="access point")
        for turn, place in zip(turns, sources, strict=True):
            axes.text(place.real, place.imag + 0.8, str(turn), ha="center", color="tab:blue")
    axes.set(title=title, aspect="equal", xlabel="x, m", ylabel="y, m")
    axes.legend(loc="upper left", frameon=False, fontsize="small")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=int, nargs="?", default=20)
    parser.add_argument("--time-limit", type=float, help="seconds for each of the two solves")
    parser.add_argument("--plot", metavar="FILE", help="draw both routes; needs matplotlib")
    given = parser.parse_args(arguments)
    if not 1 <= given.sources <= 500:
        parser.error("give 1 to 500 sources")

    site, exact = Site(given.sources), given.sources <= MOST_EXACT
    walk, dose = shortest_walk(site), least_dose(site)
    print(f"{given.sources} sources, {len(site.pairs)} pairs")
    routes = {}
    for title, problem in ("shortest walk", walk), ("least dose", dose):
        solution = problem.solve(method="full" if exact else "auto", time_limit=given.time_limit)
        if not solution.route:
            raise SystemExit(f"no route: {solution.message}")
        route = routes[title] = solution.route
        figures = f"{dose.evaluate(route):9.2f} uSv {walk.evaluate(route):8.1f} m"
        print(f"{title:14} {figures}  {solution.status}, {solution.statistics['seconds']:.1f} s")
    usual, least = map(dose.evaluate, routes.values())
    print(f"dose saved     {usual - least:9.2f} uSv ({1 - least / usual:.1%})")

    if given.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(13, 6), layout="constrained")
        for axes, (title, route) in zip(figure.subplots(1, 2), routes.items(), strict=True):
            figures = f"{dose.evaluate(route):.0f} µSv, {walk.evaluate(route):.0f} m"
            draw(axes, site, route, f"{title}: {figures}")
        figure.savefig(given.plot)


if __name__ == "__main__":
    main()
