"""Arguments on their way into C, checked so that none is cut short or wraps round."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError
from ._library import Pointer, ffi

FilePath: TypeAlias = str | os.PathLike[str]
Integer: TypeAlias = int | np.integer[Any]
Integers: TypeAlias = ArrayLike | Iterable[Integer]
IndexArray: TypeAlias = NDArray[np.intp]
FloatArray: TypeAlias = NDArray[np.float64]

Array = TypeVar("Array", bound=NDArray[Any])

INT32_MAX = 2**31 - 1


def c_string(text: str | bytes) -> bytes:
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected a string, not {type(text).__name__}")
    encoded = text.encode() if isinstance(text, str) else text
    if b"\0" in encoded:
        raise ArgumentError(f"{text!r} holds a NUL character")
    return encoded


def content(data: str | bytes) -> bytes:
    """The bytes of a file that is given as text or as any buffer."""
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))


def integers(values: Any, name: str) -> NDArray[np.int32]:
    """A private copy of an array, a number or any iterable, in its shape."""
    if isinstance(values, Iterable) and not hasattr(values, "__array__"):
        values = list(values)
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be integers, not {array.dtype}")
    if array.size and (array.max() > INT32_MAX or array.min() < -INT32_MAX):
        raise ArgumentError(f"{name} must fit in 32 bits")
    return np.array(array, np.int32, order="C")


def indices(values: Integers, name: str) -> NDArray[np.int32]:
    """As `integers`, in one dimension."""
    array = np.atleast_1d(integers(values, name))
    if array.ndim != 1:
        raise ArgumentError(f"{name} must be a flat sequence, not of shape {array.shape}")
    return array


def reals(values: ArrayLike, name: str, dimensions: int) -> FloatArray:
    array = np.asarray(values, np.float64, order="C")
    if array.ndim != dimensions:
        raise ArgumentError(f"{name} must be a {dimensions}-D array, not of shape {array.shape}")
    return array


def side_by_side(**columns: NDArray[Any]) -> list[NDArray[Any]]:
    """Flat arrays of one length. A single value stands for a whole column."""
    try:
        return [np.ascontiguousarray(a).ravel() for a in np.broadcast_arrays(*columns.values())]
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in columns.items())
        raise ArgumentError(f"the shapes do not match: {shapes}") from None


def c_array(array: NDArray[Any]) -> Pointer:
    """A pointer that keeps its array of int32 or float64 alive."""
    return ffi.from_buffer("int32_t[]" if array.dtype == np.int32 else "double[]", array)


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def copy_rows(pointer: Pointer, rows: int, columns: int) -> FloatArray:
    """A read-only copy of a table of the library's."""
    return np.frombuffer(ffi.buffer(pointer, 8 * rows * columns)[:]).reshape(rows, columns)
