"""The list K as callbacks see it."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Set
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._convert import frozen


class Remaining(Set[int]):
    """The megalopolises not yet done, the one being entered included.

    It acts as a frozenset, and is a copy: keep it, or use it as the key of a cache.
    """

    __slots__ = ("_bytes", "_count", "_mask")

    def __init__(self, bits: bytes, count: int) -> None:
        self._bytes = bits
        self._count = count
        self._mask: NDArray[np.bool_] | None = None

    @property
    def bits(self) -> int:
        """The list as a number, whose bit j stands for megalopolis j."""
        return int.from_bytes(self._bytes, "little")

    @property
    def mask(self) -> NDArray[np.bool_]:
        """For each megalopolis of the problem, whether it remains: `weights @ remaining.mask`."""
        if self._mask is None:
            packed = np.frombuffer(self._bytes, np.uint8)
            unpacked = np.unpackbits(packed, count=self._count, bitorder="little")
            self._mask = frozen(unpacked.view(np.bool_))
        return self._mask

    def __contains__(self, megalopolis: Any) -> bool:
        try:
            j = operator.index(megalopolis)
        except TypeError:
            return False
        return 0 <= j < self._count and bool(self._bytes[j >> 3] >> (j & 7) & 1)

    def __iter__(self) -> Iterator[int]:
        return iter(self.mask.nonzero()[0].tolist())

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __eq__(self, other: object) -> bool:
        return self.bits == other.bits if isinstance(other, Remaining) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.mask.nonzero()[0], dtype)

    def __repr__(self) -> str:
        return f"Remaining({{{', '.join(map(str, self))}}})"

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)
