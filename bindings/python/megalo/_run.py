"""One run of the solver: its options, progress, cancellation and Ctrl-C."""

from __future__ import annotations

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import FrameType
from typing import Any

from ._callbacks import c_callback
from ._cancel import Cancel as Cancel
from ._handle import Handle
from ._library import Pointer, decode, ffi, lib
from ._route import c_route
from ._settings import configure
from ._solution import Solution, read_solution


class StatusLine:
    """What `progress=True` shows: one line that is redrawn, or a line a second in a log."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.shown = -math.inf

    def update(self, solution: Pointer) -> None:
        if time.monotonic() - self.shown >= (0.1 if self.redraws else 1):
            self.show(
                decode(lib.megalo_solution_phase(solution)) or "preparing",
                lib.megalo_solution_cost(solution),
                lib.megalo_solution_lower_bound(solution),
                last=False,
            )

    def show(self, word: str, cost: float, bound: float, *, last: bool) -> None:
        self.shown = time.monotonic()
        line = f"{self.shown - self.started:6.1f} s  {word:<10}"
        if cost < math.inf:
            gap = 1 - bound / cost if cost else 0
            line += f"  cost {cost:.8g}  bound {bound:.8g}  gap {gap:.2%}"
        text = f"\r{line:<79}" if self.redraws else line.rstrip()
        print(text, end="\n" if last or not self.redraws else "", file=sys.stderr, flush=True)


class Run:
    """The C options of one call, and what happened in Python while it ran."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        settings = dict(options)
        route, cancel, progress = (settings.pop(k, None) for k in ("route", "cancel", "progress"))
        if not (cancel is None or isinstance(cancel, Cancel)):
            raise TypeError(f"cancel must be a Cancel, not {type(cancel).__name__}")
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError(f"progress must be a bool or a function, not {type(progress).__name__}")

        self.options = Handle("options")
        configure(self.options, settings)
        if route is not None:
            given = c_route(route)
            self.options.change(lib.megalo_options_set_route, given.pointer)
        self._token = cancel._handle if cancel else None
        if self._token:
            self.options.change(lib.megalo_options_set_cancel, self._token.pointer)

        self.interrupted = False
        self._line = StatusLine() if progress is True else None
        self._progress: Callable[[Solution], object] | None = (
            progress if callable(progress) else None
        )
        self._latest: Solution | None = None
        self._raised: list[BaseException] = []
        self._stopping = False

    def _report(self, _: Pointer, solution: Pointer) -> int:
        if self._line:
            self._line.update(solution)
        if self._progress is not None and not self._raised and not self._stopping:
            self._latest = read_solution(solution, earlier=self._latest)
            try:
                self._progress(self._latest)
            except StopIteration:
                self._stopping = True
        return self.interrupted or self._stopping

    @contextmanager
    def watched(self) -> Iterator[Pointer]:
        """Give the options to a call, and afterwards raise whatever its progress reports raised.

        Python handles signals only while it runs on the main thread, so there it always takes
        the reports.
        """
        on_main = threading.current_thread() is threading.main_thread()
        report = c_callback("megalo_progress_fn", self._report, self._raised.append)
        if on_main or self._line or self._progress is not None:
            self.options.change(lib.megalo_options_set_progress, report, ffi.NULL)
        previous = signal.getsignal(signal.SIGINT) if on_main else None

        def on_interrupt(number: int, frame: FrameType | None) -> None:
            assert callable(previous)
            try:
                previous(number, frame)
            except KeyboardInterrupt:
                if self.interrupted:
                    raise  # A second Ctrl-C breaks out of a callback that hangs.
                self.interrupted = True

        try:
            if callable(previous):
                signal.signal(signal.SIGINT, on_interrupt)
            yield self.options.pointer
        finally:
            if callable(previous) and signal.getsignal(signal.SIGINT) is on_interrupt:
                signal.signal(signal.SIGINT, previous)
        if self._raised:
            raise self._raised[0]

    def conclude(self, status: str, cost: float, bound: float) -> None:
        if self._line:
            self._line.show(status, cost, bound, last=True)
