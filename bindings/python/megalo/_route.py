"""Routes, as plain values."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._convert import IndexArray, Integer, Integers, frozen, indices
from ._errors import ArgumentError
from ._handle import Handle
from ._library import Pointer, lib


class Step(NamedTuple):
    """A megalopolis, and the points at which a route enters and leaves it."""

    megalopolis: int
    entry: int
    exit: int


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Route:
    """A start point and a sequence of steps. Iterating gives each `Step`."""

    start: int
    order: IndexArray
    """The megalopolises, in the order of their visits."""
    entries: IndexArray
    exits: IndexArray

    def __init__(
        self, start: Integer, order: Integers, entries: Integers, exits: Integers | None = None
    ) -> None:
        """Without `exits`, each step leaves where it entered."""
        object.__setattr__(self, "start", operator.index(start))
        entries = indices(entries, "entries")
        columns = {"order": order, "entries": entries, "exits": entries if exits is None else exits}
        for name, column in columns.items():
            object.__setattr__(self, name, frozen(indices(column, name).astype(np.intp)))
        if not len(self.order) == len(self.entries) == len(self.exits):
            raise ArgumentError("order, entries and exits must be of one length")

    @property
    def points(self) -> IndexArray:
        """The start, then each entry and each exit that differs from it: `coordinates[points]`."""
        passed = np.append(self.start, np.column_stack([self.entries, self.exits]))
        return np.compress(np.append(True, passed[1:] != passed[:-1]), passed)

    def __len__(self) -> int:
        return len(self.order)

    def __bool__(self) -> bool:
        return True  # So that `if solution.route` asks whether there is one.

    def __iter__(self) -> Iterator[Step]:
        return map(Step, self.order.tolist(), self.entries.tolist(), self.exits.tolist())

    def __getitem__(self, step: Integer) -> Step:
        at = operator.index(step)
        return Step(int(self.order[at]), int(self.entries[at]), int(self.exits[at]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Route) and (self.start, *self) == (other.start, *other)

    def __hash__(self) -> int:
        return hash((self.start, *self))

    def __repr__(self) -> str:
        def show(column: IndexArray) -> str:
            words = [str(value) for value in column.tolist()]
            return ", ".join(words if len(words) <= 20 else [*words[:6], "...", *words[-3:]])

        exits = "" if np.array_equal(self.entries, self.exits) else f", exits=[{show(self.exits)}]"
        steps = f"order=[{show(self.order)}], entries=[{show(self.entries)}]{exits}"
        return f"Route(start={self.start}, {steps})"


def read_route(route: Pointer) -> Route:
    steps = range(lib.megalo_route_length(route))
    return Route(
        lib.megalo_route_start(route),
        [lib.megalo_route_megalopolis(route, step) for step in steps],
        [lib.megalo_route_entry(route, step) for step in steps],
        [lib.megalo_route_exit(route, step) for step in steps],
    )


def c_route(route: Route) -> Handle:
    if not isinstance(route, Route):
        raise TypeError(f"expected a Route, not {type(route).__name__}")
    handle = Handle("route")
    handle.change(lib.megalo_route_begin, route.start)
    for step in route:
        handle.check(lib.megalo_route_append(handle.pointer, *step))
    return handle
