"""What makes runs. Users get `RayExecutor`; `InProcess` lets tests of planning and resuming skip Ray's start."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

import polars as pl

import solver
from harness._execute.external import measure_external
from harness._execute.measure import Row, loaded, measure, provenance, whole_row
from harness._suite.run import Run


class Executor(Protocol):
    """Each run that it is given ends in one row, unless it is cancelled. A row may have `warnings` for the user."""

    @property
    def pending(self) -> int:
        """The runs whose rows it has yet to give."""

    @property
    def running(self) -> int: ...

    def wants_more(self, *, sparingly: bool) -> bool:
        """Whether a core has nothing to do. With `sparingly`, not while runs that it holds will soon fill it."""

    def submit(self, runs: Sequence[Run], *, to_follow: int = 0) -> None:
        """At any time. It starts them in this order. `to_follow` is about how many more will come."""

    def rows(self, wait_s: float) -> Iterator[Row]:
        """Of the runs that have ended, after waiting that long for the first."""

    def cancel(self, run_ids: Collection[str] | None = None) -> None:
        """These, or all, whether they have started or not."""


# Starts one that can make these of a plan's runs.
Executors = Callable[[pl.DataFrame], AbstractContextManager[Executor]]


class InProcess:
    """One run at a time, with nothing between a crash or a hang and the caller."""

    running = 0

    def __init__(self, results: Path) -> None:
        self._results = results
        self._runs: dict[str, Run] = {}
        self._networks: dict[str, tuple[solver.Network | None, Row]] = {}

    @property
    def pending(self) -> int:
        return len(self._runs)

    def wants_more(self, *, sparingly: bool) -> bool:
        return not self._runs

    def submit(self, runs: Sequence[Run], *, to_follow: int = 0) -> None:
        self._runs |= {run.id: run for run in runs}

    def rows(self, wait_s: float) -> Iterator[Row]:
        deadline = time.monotonic() + wait_s
        if not self._runs:
            time.sleep(wait_s)
        while self._runs:
            yield self.row_of(self._runs.pop(next(iter(self._runs))))
            if time.monotonic() >= deadline:
                return

    def cancel(self, run_ids: Collection[str] | None = None) -> None:
        self._runs = {name: run for name, run in self._runs.items() if run_ids is not None and name not in run_ids}

    def row_of(self, run: Run) -> Row:
        if peer := run.configuration.peer:
            return whole_row(run, provenance() | measure_external(run, peer, self._results), {})
        if run.instance.key not in self._networks:
            self._networks[run.instance.key] = loaded(run.instance, run.limits.memory)
        network, reading = self._networks[run.instance.key]
        return whole_row(
            run, provenance() | (measure(network, run, run.limits.timeout) if network is not None else {}), reading
        )
