"""Hands a supply's runs to an executor, and its rows to a writer."""

import threading
from collections.abc import Callable
from pathlib import Path

from harness._common.console import warn
from harness._execute.executor import Executor
from harness._execute.held_rows import HeldRows
from harness._execute.measure import Row
from harness._execute.progress import Display, Progress, on_standard_error
from harness._execute.signals import Signals
from harness._execute.supply import Supply
from harness._store.resume import Completion
from harness._store.writer import MOST_SMALL_FILES, Writer
from harness._suite.plan import Plan
from harness._suite.run import runs_of

_STEP_S = 0.25


class Driver:
    def __init__(
        self,
        plan: Plan,
        folder: Path,
        signals: Signals,
        lost_at: Callable[[], float] | None = None,
        display: Callable[[], Display] = on_standard_error,
    ) -> None:
        """`lost_at` is for nodes that can be signalled without the driver; see `HeldRows`."""
        self.plan, self.folder, self.signals = plan, folder, signals
        self.recorded = 0
        self.writing = threading.Lock()
        self._lost_at, self._display = lost_at, display
        self._writer: Writer | None = None
        self._warned: set[str] = set()

    def work_off(self, supply: Supply, executor: Executor, writer: Writer, completion: Completion) -> None:
        """Until the supply is spent, or a signal raises `Stopped`. Either way every finished run is saved."""

        def record(row: Row) -> None:
            self._warn(row.pop("warnings", ()))
            if row.get("trace") or row.get("kept_files"):  # written at once, under the run's id
                supply.confirm()
            with self.writing:
                writer.add(row)
            progress.count(row["status"])
            self.recorded += 1

        def save() -> None:
            supply.confirm()
            with self.writing:
                supply.saved(writer.save())
                writer.merge(beyond=MOST_SMALL_FILES)

        self._writer, held = writer, HeldRows(record, self._lost_at)
        with Progress(completion, self._display(), is_shared=supply.is_shared) as progress:
            try:
                while True:
                    self.signals.check()
                    self._feed(supply, executor)  # first, so that the cores work while the driver writes
                    if supply.is_spent and not executor.pending:
                        break
                    held.release()
                    if writer.is_due:
                        save()
                    supply.publish(progress)
                    progress.show(executor.running)
                    for row in executor.rows(_STEP_S):
                        held.add(row)
            finally:
                save()  # first, in case the job is killed during the wait
                held.settle()
                save()

    def abandon(self) -> None:
        """Save from another thread, when `work_off` is stuck in a call to a Ray that has gone. It writes no more."""
        self.writing.acquire()
        if self._writer:
            self._writer.save()

    def _feed(self, supply: Supply, executor: Executor) -> None:
        while executor.wants_more(sparingly=supply.is_shared) and (runs := supply.take()) is not None:
            executor.submit(runs_of(self.plan, runs), to_follow=supply.left)

    def _warn(self, messages: list[str]) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                warn(message)
