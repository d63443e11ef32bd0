"""The C library that the package ships. cffi releases the GIL for every call into it."""

import sys
from collections.abc import Callable
from importlib.resources import files
from itertools import count, takewhile
from typing import Any, TypeAlias

from ._declarations import ffi

__all__ = ["Pointer", "decode", "ffi", "lib", "names"]

Pointer: TypeAlias = Any

lib: Any = ffi.dlopen(
    str(files("megalo") / ("libmegalo.dll" if sys.platform == "win32" else "libmegalo.so"))
)


def decode(text: Pointer) -> str:
    """A copy of a C string; NULL is empty."""
    return str(ffi.string(text), "utf-8", "replace") if text else ""


def names(name_at: Callable[[int], Pointer]) -> tuple[str, ...]:
    """All that a function of the library gives for 0, 1, ... before NULL."""
    return tuple(takewhile(bool, (decode(name_at(index)) for index in count())))
