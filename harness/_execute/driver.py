"""The driver that `local` and `submit` share: claim the folder, run what is missing, and save as it goes."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

import polars as pl

from harness._cluster.cluster import Cluster
from harness._common.errors import HarnessError
from harness._common.files import PLAN
from harness._execute.backlog import Backlog
from harness._execute.held_rows import HeldRows
from harness._execute.measure import Row
from harness._execute.progress import Progress
from harness._execute.scheduler import Scheduler
from harness._execute.signals import Signals, Stopped
from harness._machine.open_files import allow_many_open_files
from harness._store import resume, stock
from harness._store.claim import Claim
from harness._store.resume import Completion, Redo
from harness._store.store import Store
from harness._suite.plan import Plan

_STEP_S = 0.25


class Campaign:
    def __init__(
        self, plan: Plan, folder: Path, redo: Redo, signals: Signals, lost_at: Callable[[], float] | None = None
    ) -> None:
        """`lost_at` is for nodes that can be signalled without the driver; see `HeldRows`."""
        self.recorded = 0
        self._plan, self._redo, self._signals = plan, redo, signals
        self._store, self._claim = Store(folder), Claim(folder)
        self._lost_at = lost_at
        self._writing = threading.Lock()
        self._stored = pl.DataFrame()

    def run(self, cluster: Callable[[], AbstractContextManager[Cluster]]) -> Completion:
        """Finish the plan, or raise `Stopped` with every finished run saved. Ray is used only if runs are left."""
        self._signals.install()
        allow_many_open_files()
        with self._claim, ExitStack() as stack:
            self._plan.write(self._store.folder / PLAN)
            completion = self._take_stock(self._redo)
            resume.announce(self._store.folder, completion)
            if len(completion.left):
                connected = stack.enter_context(cluster())
                self._signals.install()
                connected.gather()
                _require_room(connected, completion.left)
            while len(completion.left):
                with self._signals.deferred():
                    try:
                        self._work_off(connected, completion)
                    except Stopped:
                        self._take_stock(Redo())
                        raise
                    with self._writing:
                        self._store.merge()
                    completion = self._take_stock(Redo())  # finds more to do if a file was damaged or a row dropped
            resume.warn_of_unmatched(self._plan, self._stored)
            return completion

    def abandon(self) -> None:
        """Save from another thread, when `run` is stuck in a call to a Ray that has gone. It writes no more."""
        self._writing.acquire()
        if self.recorded:
            self._store.save()

    def _take_stock(self, redo: Redo) -> Completion:
        with self._writing:
            self._stored = stock.tidy(self._store, self._plan)
            return resume.completion(self._plan, self._stored, redo)

    def _work_off(self, cluster: Cluster, completion: Completion) -> None:
        def record(row: Row) -> None:
            with self._writing:
                self._store.add(row)
            progress.count(row["status"])
            self.recorded += 1

        runs = completion.left.with_columns(results=pl.lit(str(self._store.folder.absolute())))  # for programs' copies
        runs = stock.with_stored(runs, completion.unjudged, self._store.folder)
        held = HeldRows(record, self._lost_at)
        scheduler = Scheduler(cluster, Backlog(self._plan, runs), len(runs), held.add)
        with Progress(completion) as progress:
            try:
                while scheduler.runs_left:
                    self._signals.check()
                    scheduler.start_tasks()  # first, so that the cores work while the driver writes
                    self._claim.confirm()
                    held.release()
                    with self._writing:
                        self._store.save_if_due()
                    self._claim.seconds_left = progress.seconds_left()
                    progress.show(scheduler.running)
                    scheduler.collect(_STEP_S)
            finally:
                self._save()  # first, in case the job is killed during the wait
                held.settle()
                self._save()
                if cluster.is_shared:
                    scheduler.cancel_all()

    def _save(self) -> None:
        self._claim.confirm()
        with self._writing:
            self._store.save()


def _require_room(cluster: Cluster, runs: pl.DataFrame) -> None:
    name, cores = runs["heuristic", "cores"].row(runs["cores"].arg_max() or 0)
    if cores > 1 and cores > (most := cluster.most_on_a_node()):
        raise HarnessError(
            f"{name} needs {cores} cores for a run, but the campaign has at most {most} on one machine; "
            "lower its `cores`, or raise --jobs or --cpus-per-node"
        )
