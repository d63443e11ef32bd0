"""The list K as callbacks see it, and what is done."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Set
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._convert import frozen


class Megalopolises(Set[int]):
    """Some of a problem's megalopolises. Since 1.1.

    It acts as a frozenset, and is a copy: keep it, or use it as the key of a cache.
    """

    __slots__ = ("_bytes", "_count", "_mask")

    def __init__(self, bits: bytes, count: int) -> None:
        self._bytes = bits
        self._count = count
        self._mask: NDArray[np.bool_] | None = None

    @property
    def bits(self) -> int:
        """The set as a number, whose bit j stands for megalopolis j."""
        return int.from_bytes(self._bytes, "little")

    @property
    def mask(self) -> NDArray[np.bool_]:
        """For each megalopolis, whether it is in the set: `weights @ remaining.mask`."""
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
        if isinstance(other, Megalopolises):
            return self.bits == other.bits
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.mask.nonzero()[0], dtype)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({{{', '.join(map(str, self))}}})"

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)


class Remaining(Megalopolises):
    """The list K: the megalopolises not yet done, the one being entered included."""

    __slots__ = ("_done",)

    def __init__(self, bits: bytes, count: int) -> None:
        super().__init__(bits, count)
        self._done: Megalopolises | None = None

    @property
    def done(self) -> Megalopolises:
        """All the others, also those that were done before a resume. Since 1.1."""
        if self._done is None:
            others = ~self.bits & ((1 << self._count) - 1)
            self._done = Megalopolises(others.to_bytes(len(self._bytes), "little"), self._count)
        return self._done
