"""Terms and curves as values, and as the arrays that the library takes."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Integers, c_array, indices
from ._errors import ArgumentError
from ._library import Pointer, ffi, lib


@dataclass(frozen=True, eq=False)
class Term:
    """A cost of one move, as a function given to `Problem.set_move_terms` returns it.

    It sums an amount for each megalopolis of `once_done` that is done, or for each one of
    `while_remains` that remains. It pays that sum, or its curve `through` knots (sum, cost).
    """

    amounts: ArrayLike
    _: KW_ONLY
    once_done: Integers | None = None
    while_remains: Integers | None = None
    through: ArrayLike | None = None


def c_curve(through: ArrayLike | None) -> tuple[Pointer, int]:
    """The knots and their count."""
    if through is None:
        return ffi.NULL, 0
    knots = np.asarray(through, np.float64, order="C")
    if knots.ndim != 2 or knots.shape[1] != 2 or not len(knots):
        raise ArgumentError(f"a curve is one or more knots (sum, cost), not of shape {knots.shape}")
    return c_array(knots), len(knots)


def c_terms(term: Term, shape: tuple[int, ...]) -> tuple[int, Pointer, Pointer, int, Pointer, int]:
    """The last six arguments of a call that adds a term to each of an array of moves or jobs."""
    if (term.once_done is None) == (term.while_remains is None):
        raise ArgumentError("a term takes either once_done or while_remains")
    if term.once_done is not None:
        when, members = lib.MEGALO_ONCE_DONE, indices(term.once_done, "once_done")
    else:
        assert term.while_remains is not None
        when, members = lib.MEGALO_WHILE_REMAINS, indices(term.while_remains, "while_remains")
    given, wanted = np.asarray(term.amounts, np.float64), (*shape, len(members))
    try:
        amounts = np.ascontiguousarray(np.broadcast_to(given, wanted))
    except ValueError:
        raise ArgumentError(f"amounts must fit the shape {wanted}, not {given.shape}") from None
    return when, c_array(members), c_array(amounts), len(members), *c_curve(term.through)
