"""Ownership of the library's handles, and the rule that nothing changes one that is in use."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from ._convert import FilePath, c_string
from ._errors import FileError, StateError, exception_for
from ._library import Pointer, ffi, lib


class Handle:
    """A megalo_`kind`, with all that must live as long as it does.

    A short call holds the lock. A solve only counts itself as a user, so that a change from a
    callback or from another thread is refused and does not wait for ever.
    """

    _pointer: Pointer = None

    def __init__(
        self,
        kind: str,
        borrowed: tuple[Handle, Pointer] | None = None,
        *,
        make: Callable[[], Pointer] | None = None,
    ) -> None:
        """It is new, unless it is `borrowed` from an owner or there is another way to `make` it."""
        self.kind = kind
        self.callbacks: dict[str, Pointer] = {}
        self.raised: dict[int, BaseException] = {}  # By callbacks, by thread.
        self._lock = threading.RLock()
        self._users = 0
        self._exclusive = False
        self._free = getattr(lib, f"megalo_{kind}_free")
        self._owner: Handle | None = borrowed[0] if borrowed else None
        if borrowed:
            self._pointer = borrowed[1]
        else:
            self._pointer = make() if make else getattr(lib, f"megalo_{kind}_new")(ffi.NULL)
        if not self._pointer:
            raise MemoryError(f"no memory for a new {kind}")

    def __del__(self) -> None:
        # Another object's finalizer may still reach this one, and the library refuses NULL.
        if self._pointer and not self._owner and not self._users:
            pointer, self._pointer = self._pointer, None
            self._free(pointer)

    @property
    def pointer(self) -> Pointer:
        alive = self._pointer and (not self._owner or self._owner.pointer)
        return self._pointer if alive else ffi.NULL

    def check(self, code: int) -> None:
        """Raise the exception for an error code, with this handle's message."""
        if code:
            raise exception_for(code, getattr(lib, f"megalo_{self.kind}_message")(self.pointer))

    def change(self, function: Callable[..., int], *arguments: object) -> None:
        """Call a function that takes the handle first and returns an error code."""
        with self.changing() as pointer:
            self.check(function(pointer, *arguments))

    @contextmanager
    def looking(self) -> Iterator[Pointer]:
        """For short reads of what a solve leaves alone."""
        with self._lock:
            yield self.pointer

    @contextmanager
    def changing(self) -> Iterator[Pointer]:
        """For short calls that need the handle to themselves."""
        with self._lock:
            if self._users:
                self._refuse()
            yield self.pointer

    @contextmanager
    def using(self, *, exclusive: bool = False) -> Iterator[Pointer]:
        """For long calls, which may run callbacks. Several may share the handle, unless told."""
        joined = False
        try:
            with self._lock:
                if self._exclusive or (exclusive and self._users):
                    self._refuse()
                self._users += 1
                self._exclusive = exclusive
                joined = True
            yield self.pointer
        finally:
            with self._lock:
                self._users -= joined
                if not self._users:
                    self._exclusive = False
                    self.raised.clear()

    def reraise(self, code: int) -> None:
        """Raise what a callback of this problem raised, if that is what `code` stands for."""
        if code == lib.MEGALO_ERROR_CALLBACK and self.raised:
            # Thread-safe callbacks fail on the library's own threads.
            own = self.raised.pop(threading.get_ident(), None)
            raise own if own is not None else list(self.raised.values())[-1]

    def _refuse(self) -> NoReturn:
        raise StateError(f"the {self.kind} is in use by a solve that is still running")


class Wrapper:
    """An object whose content lives in the library."""

    _handle: Handle

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled; build another")


@contextmanager
def c_path(path: FilePath, *, writing: bool = False) -> Iterator[bytes]:
    """A path for the library. A missing file or folder gives Python's usual exception."""
    try:
        yield c_string(os.fsencode(path))
    except FileError:
        try:
            os.stat(os.path.dirname(os.path.abspath(path)) if writing else path)
        except OSError as error:
            raise error from None
        raise
