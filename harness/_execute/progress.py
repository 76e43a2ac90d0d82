"""Shows how far a campaign is: a bar on a terminal, and plain lines anywhere else."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from analysis.schema import FAILURES
from harness._common.console import duration, say
from harness._store.resume import Completion

_REDRAW_S = 0.25
_LINE_EVERY_S = (5, 300)  # at first, and at most


class Progress:
    def __init__(self, completion: Completion) -> None:
        self.total = completion.done + len(completion.left)
        self.done, self.timeouts, self.errors = completion.done, completion.timeouts, completion.failures
        self._done_before = completion.done
        self._started = time.monotonic()
        self._due = self._started
        self._bar: Bar | None = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            columns = BarColumn(bar_width=None), TextColumn("{task.description}")
            self._bar = Bar(*columns, console=Console(stderr=True), auto_refresh=False, expand=True)
            self._task = self._bar.add_task("", total=self.total)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._due = 0
        self.show(running=0)
        if self._bar:
            self._bar.stop()

    def count(self, status: str) -> None:
        self.done += 1
        self.timeouts += status == "TIMEOUT"
        self.errors += status in FAILURES

    def seconds_left(self) -> float | None:
        made = self.done - self._done_before
        return (time.monotonic() - self._started) / made * (self.total - self.done) if made else None

    def show(self, running: int) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        left = self.seconds_left()
        line = (
            f"{self.done:,}/{self.total:,} done, {running} running, {self.timeouts:,} "
            f"timeouts, {self.errors:,} errors, "
            f"{'?' if left is None else duration(left)} left"
        )
        if self._bar:
            self._bar.update(self._task, completed=self.done, description=line, refresh=True)
            self._due = now + _REDRAW_S
        else:
            say(line)
            self._due = now + min(max(_LINE_EVERY_S[0], (now - self._started) / 10), _LINE_EVERY_S[1])
