"""Python functions as the library's callbacks. Nothing that they receive points into C."""

from __future__ import annotations

import sys
import threading
import weakref
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._convert import IndexArray
from ._errors import ArgumentError
from ._handle import Handle, Wrapper
from ._library import Pointer, ffi, lib
from ._remaining import Remaining
from ._terms import Term, c_terms

ListCost: TypeAlias = Callable[[int, int, Remaining], float]
ListBatch: TypeAlias = Callable[[IndexArray, IndexArray, Remaining], ArrayLike]
Terms: TypeAlias = Term | Iterable[Term] | None
Function: TypeAlias = Callable[..., Any]


def c_callback(c_type: str, function: Function, keep: Callable[[BaseException], None]) -> Pointer:
    """A C function that returns 1 after any exception, and hands that to `keep`."""
    return ffi.callback(c_type, function, error=1, onerror=lambda *raised: keep(_traced(*raised)))


def _traced(_: type, exception: BaseException, traceback: Any) -> BaseException:
    return exception.with_traceback(traceback)


def _points(pointer: Pointer, count: int) -> IndexArray:
    return np.frombuffer(ffi.buffer(pointer, 4 * count), np.int32).astype(np.intp)


class _Adapter:
    """The C signatures of one Python function. Each method is a callback's body."""

    def __init__(self, problem: Handle, subject: str, function: Function, by_entry: bool) -> None:
        self.problem = weakref.proxy(problem)  # It owns the callback, and is alive in a call.
        self.name = f"the {subject.replace('_', ' ')} callback"
        self.function = function
        self.by_entry = by_entry
        self.is_constraint = subject == "constraint"
        self.last = b"", Remaining(b"", 0)

    def remaining(self, c_list: Pointer) -> Remaining:
        """Many questions in a row are about one list, so the last one is used again."""
        size = 8 * lib.megalo_list_word_count(c_list)
        words = ffi.buffer(lib.megalo_list_words(c_list), size)[:]
        last = self.last
        if last[0] != words:
            bits = words
            if sys.byteorder == "big":
                bits = np.frombuffer(words, np.uint64).byteswap().tobytes()
            count = lib.megalo_problem_megalopolis_count(self.problem.pointer)
            last = self.last = words, Remaining(bits, count)
        return last[1]

    def write_one(self, answer: Any, out: Pointer) -> int:
        try:
            out[0] = bool(answer) if self.is_constraint and answer is not None else answer
        except TypeError:
            wanted = "True or False" if self.is_constraint else "a number"
            raise TypeError(f"{self.name} must return {wanted}, not {answer!r}") from None
        return 0

    def write_many(self, answer: Any, out: Pointer, shape: tuple[int, ...]) -> int:
        array = np.asarray(answer)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{self.name} must return an array of numbers, not {answer!r}")
        # Wider broadcasting would hide a function that forgot one of its arguments.
        if array.shape not in (shape, (), shape[1:] if self.by_entry else ()):
            raise ArgumentError(f"{self.name} must return shape {shape}, not {array.shape}")
        data = array.astype(np.bool_ if self.is_constraint else np.float64, copy=False)
        if array.shape != shape:
            data = np.broadcast_to(data, shape)
        ffi.memmove(out, data.tobytes(), data.nbytes)
        return 0

    def point(self, _: Pointer, point: int, out: Pointer) -> int:
        return self.write_one(self.function(point), out)

    def move(self, _: Pointer, origin: int, entry: int, out: Pointer) -> int:
        return self.write_one(self.function(origin, entry), out)

    def listed(self, _: Pointer, first: int, second: int, c_list: Pointer, out: Pointer) -> int:
        return self.write_one(self.function(first, second, self.remaining(c_list)), out)

    def points(self, _: Pointer, points: Pointer, count: int, out: Pointer) -> int:
        return self.write_many(self.function(_points(points, count)), out, (count,))

    def jobs(
        self, _: Pointer, entries: Pointer, exits: Pointer, count: int, c_list: Pointer, out: Any
    ) -> int:
        pairs = _points(entries, count), _points(exits, count)
        return self.write_many(self.function(*pairs, self.remaining(c_list)), out, (count,))

    def block(
        self, _: Pointer, origins: Pointer, rows: int, entries: Pointer, columns: int, *rest: Any
    ) -> int:
        """`rest` is the list, if this kind of callback has one, and the place for the answers."""
        lists = map(self.remaining, rest[:-1])
        answer = self.function(_points(origins, rows), _points(entries, columns), *lists)
        return self.write_many(answer, rest[-1], (rows, columns))

    def write_terms(self, answer: Any, out: Pointer, shape: tuple[int, ...]) -> int:
        for term in answer if isinstance(answer, Iterable) else () if answer is None else [answer]:
            if not isinstance(term, Term):
                raise TypeError(f"{self.name} must return a Term, several or None, not {term!r}")
            # The library keeps its own error, and ends the solve with it.
            if lib.megalo_terms_add(out, *c_terms(term, shape)):
                break
        return 0

    def terms(self, _: Pointer, origin: int, entry: int, out: Pointer) -> int:
        return self.write_terms(self.function(origin, entry), out, ())

    def terms_of_many(
        self, _: Pointer, origins: Pointer, entries: Pointer, count: int, out: Pointer
    ) -> int:
        answer = self.function(_points(origins, count), _points(entries, count))
        return self.write_terms(answer, out, (count,))


# The body of each C callback, by the ending of the name of the function that sets it.
BODIES: dict[str, Function] = {
    "move_cost_callback": _Adapter.move,
    "move_cost_batch": _Adapter.block,
    "move_surcharge_callback": _Adapter.listed,
    "move_surcharge_batch": _Adapter.block,
    "job_surcharge_callback": _Adapter.listed,
    "job_surcharge_batch": _Adapter.jobs,
    "constraint_callback": _Adapter.listed,
    "constraint_batch": _Adapter.block,
    "finish_cost_callback": _Adapter.point,
    "finish_cost_batch": _Adapter.points,
    "move_terms_callback": _Adapter.terms,
    "move_terms_batch": _Adapter.terms_of_many,
}

# What the caller may promise of a callback, by keyword.
PROMISES: dict[str, int] = {
    "thread_safe": lib.MEGALO_THREAD_SAFE,
    "ignores_origin": lib.MEGALO_IGNORES_FROM,
    "by_size": lib.MEGALO_BY_SIZE,
    "additive": lib.MEGALO_ADDITIVE,
}


class Callbacks(Wrapper):
    """The part of `Problem` that sets callbacks."""

    def _set(self, kind: str, function: Function | None, **promises: bool) -> None:
        if function is not None and not callable(function):
            raise TypeError(f"expected a function or None, not {type(function).__name__}")
        handle, subject = self._handle, kind.rpartition("_")[0]
        raised = handle.raised
        callback, by_entry = ffi.NULL, promises.get("ignores_origin", False)
        if function is not None:
            callback = c_callback(
                f"megalo_{kind.removesuffix('_callback')}_fn",
                BODIES[kind].__get__(_Adapter(handle, subject, function, by_entry)),
                lambda exception: raised.update({threading.get_ident(): exception}),
            )
        flags = sum(PROMISES[name] for name, is_made in promises.items() if is_made)
        with handle.changing():
            # Both stay alive until the library has let go of one, even across a Ctrl-C.
            handle.callbacks[subject] = [callback, *handle.callbacks.get(subject, [])]
            handle.change(getattr(lib, f"megalo_problem_set_{kind}"), callback, ffi.NULL, flags)
            handle.callbacks[subject] = [callback]

    def set_move_cost(
        self, function: Callable[[int, int], float] | None, *, thread_safe: bool = False
    ) -> None:
        """Take the fixed cost of a move from `function(origin, entry)`, in place of a matrix."""
        self._set("move_cost_callback", function, thread_safe=thread_safe)

    def set_move_cost_batch(
        self,
        function: Callable[[IndexArray, IndexArray], ArrayLike] | None,
        *,
        thread_safe: bool = False,
    ) -> None:
        """As `set_move_cost`: `function(origins, entries)` gives a row for each origin."""
        self._set("move_cost_batch", function, thread_safe=thread_safe)

    def set_move_surcharge(
        self,
        function: ListCost | None,
        *,
        ignores_origin: bool = False,
        thread_safe: bool = False,
        by_size: bool = False,
        additive: bool = False,
    ) -> None:
        """Add `function(origin, entry, remaining)`, zero or more, to the cost of each move.

        With `ignores_origin` it is asked once for each list and entry, with an origin of -1,
        which is far quicker.

        Since 1.1, a promise makes it as quick and as well bounded as a load or a term. `by_size`:
        it reads nothing of the list but `len(remaining)`. `additive`: it is a constant plus an
        amount for each megalopolis that remains. The solve checks, and raises `Error` if not.
        """
        self._set(
            "move_surcharge_callback",
            function,
            thread_safe=thread_safe,
            ignores_origin=ignores_origin,
            by_size=by_size,
            additive=additive,
        )

    def set_move_surcharge_batch(
        self,
        function: ListBatch | None,
        *,
        ignores_origin: bool = False,
        thread_safe: bool = False,
        by_size: bool = False,
        additive: bool = False,
    ) -> None:
        """As `set_move_surcharge`: `function(origins, entries, remaining)` gives a row for each
        origin. With `ignores_origin`, one value for each entry will do.
        """
        self._set(
            "move_surcharge_batch",
            function,
            thread_safe=thread_safe,
            ignores_origin=ignores_origin,
            by_size=by_size,
            additive=additive,
        )

    def set_job_surcharge(
        self,
        function: ListCost | None,
        *,
        thread_safe: bool = False,
        by_size: bool = False,
        additive: bool = False,
    ) -> None:
        """Add `function(entry, exit, remaining)`, zero or more, to the cost of each job.

        `by_size` and `additive` are the promises of `set_move_surcharge`.
        """
        self._set(
            "job_surcharge_callback",
            function,
            thread_safe=thread_safe,
            by_size=by_size,
            additive=additive,
        )

    def set_job_surcharge_batch(
        self,
        function: ListBatch | None,
        *,
        thread_safe: bool = False,
        by_size: bool = False,
        additive: bool = False,
    ) -> None:
        """As `set_job_surcharge`: `function(entries, exits, remaining)` gives a value for each
        job `(entries[i], exits[i])`.
        """
        self._set(
            "job_surcharge_batch",
            function,
            thread_safe=thread_safe,
            by_size=by_size,
            additive=additive,
        )

    def set_constraint(
        self,
        function: Callable[[int, int, Remaining], bool | np.bool_] | None,
        *,
        ignores_origin: bool = False,
        thread_safe: bool = False,
        by_size: bool = False,
    ) -> None:
        """Allow only the moves for which `function(origin, entry, remaining)` is true.

        Rules (`close_once_done`, `close_while_remains`) are much quicker where they will do.
        `by_size` is the promise of `set_move_surcharge`.
        """
        self._set(
            "constraint_callback",
            function,
            thread_safe=thread_safe,
            ignores_origin=ignores_origin,
            by_size=by_size,
        )

    def set_constraint_batch(
        self,
        function: ListBatch | None,
        *,
        ignores_origin: bool = False,
        thread_safe: bool = False,
        by_size: bool = False,
    ) -> None:
        """As `set_constraint`, with the arrays of `set_move_surcharge_batch`."""
        self._set(
            "constraint_batch",
            function,
            thread_safe=thread_safe,
            ignores_origin=ignores_origin,
            by_size=by_size,
        )

    def set_finish_cost(
        self, function: Callable[[int], float] | None, *, thread_safe: bool = False
    ) -> None:
        """Take the cost of finishing at a point from `function(point)`."""
        self._set("finish_cost_callback", function, thread_safe=thread_safe)

    def set_finish_cost_batch(
        self, function: Callable[[IndexArray], ArrayLike] | None, *, thread_safe: bool = False
    ) -> None:
        """As `set_finish_cost`: `function(points)` gives a value for each point."""
        self._set("finish_cost_batch", function, thread_safe=thread_safe)

    def set_move_terms(
        self, function: Callable[[int, int], Terms] | None, *, thread_safe: bool = False
    ) -> None:
        """Take terms on demand from `function(origin, entry)`: a `Term`, several or None.

        This is for problems with too many moves for `add_move_terms`. Since 1.1.
        """
        self._set("move_terms_callback", function, thread_safe=thread_safe)

    def set_move_terms_batch(
        self,
        function: Callable[[IndexArray, IndexArray], Terms] | None,
        *,
        thread_safe: bool = False,
    ) -> None:
        """As `set_move_terms`: each `Term` of `function(origins, entries)` has a row of amounts
        for each move `(origins[i], entries[i])`.
        """
        self._set("move_terms_batch", function, thread_safe=thread_safe)
