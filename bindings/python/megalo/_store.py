"""Saving, loading, copying and pickling a problem."""

from __future__ import annotations

from collections.abc import Callable

from ._callbacks import c_callback
from ._convert import FilePath, content
from ._errors import StateError
from ._handle import Handle, c_path
from ._library import Pointer, ffi, lib


def save(problem: Handle, path: FilePath) -> None:
    with problem.looking() as pointer, c_path(path, writing=True) as name:
        problem.check(lib.megalo_problem_save(pointer, name))


def save_text(problem: Handle) -> str:
    texts: list[str] = []
    raised: list[BaseException] = []

    def take(_: Pointer, text: Pointer, size: int) -> int:
        texts.append(str(ffi.buffer(text, size), "utf-8"))
        return 0

    callback = c_callback("megalo_text_fn", take, raised.append)
    with problem.looking() as pointer:
        code = lib.megalo_problem_save_text(pointer, callback, ffi.NULL)
        if raised:
            raise raised[0]
        problem.check(code)
    return texts[0]


def copy(problem: Handle) -> Handle:
    with problem.looking() as pointer:
        # The copy would point to functions and data that only the original keeps alive.
        if lib.megalo_problem_has_callbacks(pointer):
            raise StateError("a problem with callbacks cannot be copied; set them on the copy")
        return Handle("problem", make=lambda: lib.megalo_problem_copy(pointer))


def _read(read_into: Callable[[Handle], None]) -> Handle:
    file = Handle("instance")
    read_into(file)
    return copy(Handle("problem", (file, lib.megalo_instance_problem(file.pointer))))


def load(path: FilePath) -> Handle:
    with c_path(path) as name:
        return _read(lambda file: file.change(lib.megalo_instance_read, name))


def load_text(data: str | bytes) -> Handle:
    text = content(data)
    return _read(lambda file: file.change(lib.megalo_instance_parse, text, len(text)))
