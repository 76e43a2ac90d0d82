"""Shows how far a campaign is: a bar on a terminal, one line that changes in a notebook, and else plain lines."""

import sys
import time
from typing import Protocol, Self

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as RichProgress

from analysis.schema import FAILURES
from harness._common.console import duration, say
from harness._store.resume import Completion

_REDRAW_S = 0.25
_LINE_EVERY_S = (5, 300)  # at first, and at most


class Display(Protocol):
    def show(self, done: int, total: int, line: str, is_last: bool) -> None: ...


def on_standard_error() -> Display:
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return _InPlace()
    return _Bar() if sys.stderr.isatty() else _Lines()


class _Bar:
    def __init__(self) -> None:
        columns = BarColumn(bar_width=None), TextColumn("{task.description}")
        self._bar = RichProgress(*columns, console=Console(stderr=True), auto_refresh=False, expand=True)
        self._task = self._bar.add_task("")

    def show(self, done: int, total: int, line: str, is_last: bool) -> None:
        self._bar.update(self._task, completed=done, total=total, description=line)
        self._bar.start()
        self._bar.refresh()
        if is_last:
            self._bar.stop()


class _InPlace:
    def show(self, done: int, total: int, line: str, is_last: bool) -> None:
        print(f"\r{line:<79}", end="\n" * is_last, flush=True)  # a notebook shows standard error in red


class _Lines:
    def __init__(self) -> None:
        self._started = self._due = time.monotonic()

    def show(self, done: int, total: int, line: str, is_last: bool) -> None:
        if (now := time.monotonic()) >= self._due or is_last:
            say(line)
            self._due = now + min(max(_LINE_EVERY_S[0], (now - self._started) / 10), _LINE_EVERY_S[1])


class Progress:
    def __init__(self, completion: Completion, display: Display, *, is_shared: bool = False) -> None:
        self._is_shared = is_shared
        self.total = completion.done + len(completion.left)
        self.done, self.timeouts, self.errors = completion.done, completion.timeouts, completion.failures
        self._done_before, self._display = completion.done, display
        self._started = self._due = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.show(running=0, is_last=True)

    def count(self, status: str) -> None:
        self.done += 1
        self.timeouts += status == "TIMEOUT"
        self.errors += status in FAILURES

    def pace(self) -> float:
        """In runs a second."""
        return (self.done - self._done_before) / max(time.monotonic() - self._started, 1e-9)

    def seconds_left(self) -> float | None:
        return (self.total - self.done) / pace if (pace := self.pace()) else None

    def show(self, running: int, *, is_last: bool = False) -> None:
        if not is_last and time.monotonic() < self._due:
            return
        left, self._due = self.seconds_left(), time.monotonic() + _REDRAW_S
        line = (
            f"{self.done:,}/{self.total:,} done, {running} running, {self.timeouts:,} timeouts, "
            f"{self.errors:,} errors, {'?' if left is None else duration(left)} left"
        )
        if self._is_shared:  # it does not see the other tasks' runs
            line = f"{self.done - self._done_before:,} done by this task, {running} running"
        self._display.show(self.done, self.total, line, is_last)
