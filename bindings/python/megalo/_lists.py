"""Costs and constraints that depend on the list, declared as data."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Integer, Integers, c_array, integers, reals, side_by_side
from ._handle import Wrapper
from ._library import lib
from ._terms import Term, c_curve, c_terms


class Lists(Wrapper):
    """The part of `Problem` that declares loads and terms."""

    def add_load(self, weights: ArrayLike, base: float = 0, move_rate: float = 0) -> int:
        """Add a load, `base` plus the weights of the megalopolises that remain; return its number.

        Each move then pays `move_rate` x its fixed cost x the load. The megalopolis being entered
        counts as remaining. Weights have either sign, and one number stands for all of them. A
        megalopolis that is added later weighs nothing. Since 1.1.
        """
        with self._handle.changing() as problem:
            count = lib.megalo_problem_megalopolis_count(problem)
            each = reals(
                np.full(count, weights) if np.ndim(weights) == 0 else weights, "weights", 1
            )
            self._handle.change(
                lib.megalo_problem_add_load, c_array(each), len(each), base, move_rate
            )
            return self.load_count - 1

    def set_load_curve(
        self, load: Integer, megalopolis: Integer, through: ArrayLike | None
    ) -> None:
        """Make entering a megalopolis pay a curve of a load, or with None remove that curve.

        The curve is straight between the knots (sum, cost) that it goes `through`, whose sums must
        not fall. Two knots at one sum make a jump, where the lower cost holds. A load outside the
        knots forbids the entry, so `[(0, 0), (limit, 0)]` is a limit. Since 1.1.
        """
        knots, count = c_curve(through)
        self._handle.change(lib.megalo_problem_set_load_curve, load, megalopolis, knots, count)

    def add_move_terms(
        self,
        origins: Integers,
        entries: Integers,
        amounts: ArrayLike,
        *,
        once_done: Integers | None = None,
        while_remains: Integers | None = None,
        through: ArrayLike | None = None,
    ) -> None:
        """Add a term to one move, or to each of an array of moves; on an error add none.

        A term sums an amount for each megalopolis of `once_done` that is done, or for each one of
        `while_remains` that remains. It pays that sum, or its curve `through` knots as in
        `set_load_curve`. An infinite amount forbids the move while it counts.

        `origins` and `entries` broadcast as in NumPy. `amounts` has one more axis, the last, for
        the megalopolises: with `origins[:, None]` it is `amounts[origin, entry, k]`. Since 1.1.
        """
        term = Term(amounts, once_done=once_done, while_remains=while_remains, through=through)
        self._add_terms(lib.MEGALO_MOVE, term, origins=origins, entries=entries)

    def add_job_terms(
        self,
        entries: Integers,
        exits: Integers,
        amounts: ArrayLike,
        *,
        once_done: Integers | None = None,
        while_remains: Integers | None = None,
        through: ArrayLike | None = None,
    ) -> None:
        """As `add_move_terms`, for jobs. A job's own megalopolis counts as remaining."""
        term = Term(amounts, once_done=once_done, while_remains=while_remains, through=through)
        self._add_terms(lib.MEGALO_JOB, term, entries=entries, exits=exits)

    def _add_terms(self, payer: int, term: Term, **ends: Integers) -> None:
        points = {name: integers(values, name) for name, values in ends.items()}
        first, second = map(c_array, side_by_side(**points))
        rest = c_terms(term, np.broadcast_shapes(*(array.shape for array in points.values())))
        self._handle.change(lib.megalo_problem_add_terms, payer, first, second, len(first), *rest)

    @property
    def load_count(self) -> int:
        """The number of loads. Since 1.1."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_load_count(problem))

    @property
    def term_count(self) -> int:
        """The number of terms added, without those given on demand. Since 1.1."""
        with self._handle.looking() as problem:
            return int(lib.megalo_problem_term_count(problem))
