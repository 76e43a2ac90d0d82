"""The executor on Ray. It keeps each core busy with one task, and turns whatever becomes of that into rows or work."""

import time
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import polars as pl

from harness._cluster.cluster import Cluster
from harness._cluster.confine import ray
from harness._common.errors import HarnessError
from harness._execute import tasks
from harness._execute.backlog import Backlog, Subject, Ticket
from harness._execute.compiling import Build, Builds
from harness._execute.last_tries import LastTries, Work, on, tally_on, verdict
from harness._execute.measure import Row, whole_row
from harness._execute.signals import Signals
from harness._machine import oom
from harness._machine.open_files import allow_many_open_files
from harness._suite.run import Run

TRIES = 3
# A node that is lost, or that others have filled, is no fault of a run's, so it uses up only this much of a try.
_COST_OF_BAD_LUCK = 0.25
# A run hangs when it takes this many times its CPU limit on the wall clock, and the cluster's grace on top.
_PATIENCE = 3
_PARSE_S = _COMPILE_S = 1800
_LONGEST_STEP_S = 2.0  # a longer one means that the driver was suspended, and most likely its workers too


@dataclass
class _Task:
    work: Work
    allowed_s: float
    node: str | None = None  # None if Ray chooses
    is_last_try: bool = False
    tally: oom.Tally | None = None  # its node's, before a last try
    age_s: float = 0.0

    @property
    def cores(self) -> int:
        return _cores_of(self.work)


@contextmanager
def on_ray(
    connecting: AbstractContextManager[Cluster], results: Path, signals: Signals, runs: pl.DataFrame
) -> Iterator["RayExecutor"]:
    """An executor for these of a plan's runs, once the cluster is up."""
    allow_many_open_files()
    with connecting as cluster:
        signals.install()
        cluster.gather()
        name, cores = runs["heuristic", "cores"].row(runs["cores"].arg_max() or 0)
        if cores > 1 and cores > (most := cluster.most_on_a_node()):
            raise HarnessError(
                f"{name} needs {cores} cores for a run, but the campaign has at most {most} on one machine; "
                "lower its `cores`, or raise --jobs or --cpus-per-node"
            )
        executor = RayExecutor(cluster, results.absolute())
        try:
            yield executor
        finally:
            if cluster.is_shared:
                executor.cancel()


class RayExecutor:
    def __init__(self, cluster: Cluster, results: Path) -> None:
        """`results` has the copies of other solvers' programs."""
        self._cluster, self._results = cluster, results
        self._tasks: dict[Any, _Task] = {}
        self._backlog, self._builds, self._last_tries = Backlog(), Builds(), LastTries()
        self._rows: deque[Row] = deque()
        self._to_follow, self._idle_cores = 0, 0
        self._clock = time.monotonic()
        # Ray's own retries would repeat a whole batch, and hide which run was at fault.
        self._parse = ray.remote(num_cpus=1, max_retries=0)(tasks.parse)
        self._compile = ray.remote(num_cpus=1, max_retries=0)(tasks.compile_for)
        self._run_batch = ray.remote(num_cpus=1, max_retries=0)(tasks.run_batch)

    @property
    def pending(self) -> int:
        return len(self._backlog.tickets) + len(self._rows)

    @property
    def running(self) -> int:
        return len(self._tasks)

    def wants_more(self, *, sparingly: bool) -> bool:
        return not self._backlog.tickets or self._idle_cores > sparingly * self._backlog.waiting

    def submit(self, runs: Sequence[Run], *, to_follow: int = 0) -> None:
        self._to_follow = to_follow
        self._backlog.add(runs)
        self._start_tasks()

    def rows(self, wait_s: float) -> Iterator[Row]:
        self._collect(0 if self._rows else wait_s)
        while self._rows:  # first, since a Ray that has gone never answers
            yield self._rows.popleft()
        self._start_tasks()

    def cancel(self, run_ids: Collection[str] | None = None) -> None:
        """A batch that also holds other runs goes on, and is soon over."""
        self._backlog.cancel(run_ids)
        self._rows = deque(row for row in self._rows if run_ids is not None and row["run_id"] not in run_ids)
        for reference, task in list(self._tasks.items()):
            if run_ids is None or (isinstance(task.work, list) and all(one.is_settled for one in task.work)):
                ray.cancel(reference, force=True)
                del self._tasks[reference]
        if run_ids is None:
            self._backlog, self._builds, self._last_tries = Backlog(), Builds(), LastTries()

    @property
    def _busy_cores(self) -> int:
        return sum(task.cores for task in self._tasks.values())

    def _start_tasks(self) -> None:
        slots, self._idle_cores = self._cluster.slots(self._busy_cores), 0
        under_way = any(task.is_last_try for task in self._tasks.values())
        is_their_turn = self._last_tries.have_turn(slots, under_way=under_way)
        if not is_their_turn and (self._start_from_backlog(slots) or self._tasks):
            return
        nodes = [task.node for task in self._tasks.values()]
        if slots and all(nodes):
            for work, node in islice(self._last_tries.take(set(filter(None, nodes))), max(0, slots - len(nodes))):
                self._start(work, node, is_last_try=True)

    def _start_from_backlog(self, slots: int) -> bool:
        """Whether it may have more."""
        deadline = time.monotonic() + tasks.BATCH_S
        free = slots - self._busy_cores
        while free > 0 and time.monotonic() < deadline:
            work = self._backlog.next_work(most=(len(self._backlog.tickets) + self._to_follow) // slots)
            if work is None:
                self._idle_cores = 0 if self._builds else free  # new runs would only wait for the same code
                return False
            if isinstance(work, list) and _lacks_network(work[0]):
                self._finish(work[0], {})  # the instance's row says why it could not be read
            elif _is_last_try(work):
                self._last_tries.add(work)
                if self._last_tries.have_turn(slots, under_way=False):
                    break
            elif isinstance(work, list) and _cores_of(work) > free and self._tasks:
                self._backlog.put_back(work, alone=True)  # nothing overtakes it, or it would wait for ever
                break
            else:
                self._start(work)
                free -= _cores_of(work)
        return True

    def _start(self, work: Work, node: str | None = None, *, is_last_try: bool = False) -> None:
        arguments: tuple[Any, ...]
        allowed_s: float
        if isinstance(work, Subject):
            function, arguments, allowed_s = self._parse, (work.instance, work.memory), _PARSE_S
        elif isinstance(work, Build):
            function, arguments, allowed_s = (
                self._compile,
                (work.tickets[0].run, work.tickets[0].subject.shape),
                _COMPILE_S,
            )
        else:
            subjects = {ticket.subject for ticket in work}
            networks = {subject.instance.key: tasks.Packed(subject.packed, subject.shape) for subject in subjects}
            arguments = [ticket.run for ticket in work], networks, self._results, work[0].compiles_itself
            function, allowed_s = self._run_batch, self._allowed_s(work, subjects)
        options: dict[str, Any] = {}
        if (cores := _cores_of(work)) > 1:  # the free cores may be on several nodes, and then it waits for a run's end
            options["num_cpus"] = cores
            allowed_s += max((task.allowed_s - task.age_s for task in self._tasks.values()), default=0)
        tally = tally_on(node) if node and is_last_try else None
        if node:
            options["scheduling_strategy"] = on(node, soft=not is_last_try)
        function = function.options(**options) if options else function
        self._tasks[function.remote(*arguments)] = _Task(work, allowed_s, node, is_last_try, tally)

    def _allowed_s(self, tickets: list[Ticket], subjects: set[Subject]) -> float:
        first = tickets[0].run
        limit = first.limits.timeout * first.limits.repeats if len(tickets) == 1 else tasks.BATCH_S
        set_up = self._cluster.grace_s + 30 * max(subject.row.get("load_s", 0) for subject in subjects)
        set_up += _PARSE_S * bool(first.configuration.peer)  # to unpack, rewrite and check; it has a supervisor too
        set_up += _COMPILE_S * tickets[0].compiles_itself
        return float(_PATIENCE * limit + set_up)

    def _collect(self, wait_s: float) -> None:
        """Deal with every task that has ended, after waiting for the first."""
        if self._tasks and ray.wait(list(self._tasks), timeout=wait_s)[0]:
            for reference in ray.wait(list(self._tasks), num_returns=len(self._tasks), timeout=0)[0]:
                self._ended(self._tasks.pop(reference), reference)
        elif not self._tasks and not (self._backlog.tickets and self._cluster.slots(0)):
            time.sleep(wait_s)
        step, self._clock = min(time.monotonic() - self._clock, _LONGEST_STEP_S), time.monotonic()
        for reference, task in list(self._tasks.items()):
            task.age_s += step
            if task.age_s > task.allowed_s:
                ray.cancel(reference, force=True)
                cause = f"no answer after {task.age_s:.0f} s of wall time, so its worker was killed"
                self._lost(self._tasks.pop(reference).work, {"status": "HUNG", "error": cause}, cost=TRIES)

    def _ended(self, task: _Task, reference: Any) -> None:
        work = task.work
        try:
            result = ray.get(reference)
        except ray.exceptions.LocalRayletDiedError:  # Ray itself has failed, which is no run's fault
            raise
        except ray.exceptions.RayError as error:
            if _is_bad_luck(error):
                self._lost(work, _cause(error), _COST_OF_BAD_LUCK)
            else:
                self._failed(task, work, _cause(error))
            return
        if isinstance(work, Subject):
            # The driver's own copy outlives the node that parsed it.
            work.packed, work.size, work.row = result.packed and ray.put(result.packed), result.size, result.row
            work.shape = result.shape
            self._backlog.parsed(work)
            return
        if isinstance(work, Build):
            work.tickets[0].compiled_on += (work.node,)
            self._release(work, result)
            return
        for ticket, row in zip(work, result.rows, strict=False):
            self._backlog.took(row.get("wall_s", 0))
            self._finish(ticket, result.shared | row)
        rest = work[len(result.rows) :]
        if result.next_is_long:
            self._backlog.took(tasks.BATCH_S)
            self._backlog.put_back([rest.pop(0)], alone=True)
        elif result.suspect:
            self._failed(task, [rest.pop(0)], result.shared | result.suspect)
        elif result.uncompiled_on:
            self._compile_for(rest.pop(0), result.uncompiled_on)
        self._backlog.put_back(rest, alone=False)

    def _compile_for(self, ticket: Ticket, node: str) -> None:
        """On the node that lacks the code, since its CPU or its cache may be its own."""
        if failure := self._builds.failure_of(ticket):
            self._finish(ticket, failure)
        elif node in ticket.compiled_on and not ticket.compiles_itself:  # the node can keep no cache
            ticket.compiles_itself = True
            self._backlog.put_back([ticket], alone=True)
        elif build := self._builds.wait(ticket, node):
            if _is_last_try(build):
                self._last_tries.add(build)
            else:
                self._start(build, node)

    def _release(self, build: Build, failure: Row | None) -> None:
        self._builds.end(build, failure)
        if failure:
            self._finish(build.tickets.pop(0), failure)
        self._backlog.put_back(build.tickets, alone=False)

    def _failed(self, task: _Task, work: Work, row: Row) -> None:
        found = verdict(task.tally, tally_on(task.node)) if task.node and task.is_last_try else None
        is_innocent = found is not None and found["status"] != "MEMOUT"
        if found and row["status"] != "SAT":  # a solution stands
            row = row | found
        self._lost(work, row, _COST_OF_BAD_LUCK if is_innocent else 1)

    def _lost(self, work: Work, row: Row, cost: float) -> None:
        if isinstance(work, Subject):
            work.tries += cost
            if work.tries < TRIES:
                self._backlog.parse_again(work)
            else:
                work.row = row | {"error": f"while reading the instance: {row['error']}"}
                self._backlog.parsed(work)
            return
        if isinstance(work, Build):
            work.tickets[0].tries += cost
            is_given_up = work.tickets[0].tries >= TRIES
            self._release(work, row | {"error": f"while compiling: {row['error']}"} if is_given_up else None)
            return
        if len(work) == 1:
            work[0].tries += cost
            if work[0].tries >= TRIES:
                self._finish(work[0], row)
                return
        self._backlog.put_back(work, alone=True)  # one by one, to find the run at fault

    def _finish(self, ticket: Ticket, row: Row) -> None:
        if not ticket.is_settled:
            self._backlog.settle(ticket)
            self._rows.append(whole_row(ticket.run, row, ticket.subject.row))


def _lacks_network(ticket: Ticket) -> bool:
    return ticket.subject.packed is None and not ticket.run.configuration.peer


def _cores_of(work: Work) -> int:
    """Only other solvers take several, and their runs come one at a time."""
    return work[0].run.configuration.cores if isinstance(work, list) else 1


def _is_last_try(work: Work) -> bool:
    """A batch of several uses up nobody's tries."""
    if isinstance(work, Subject):
        return work.tries >= TRIES - 1
    first = work.tickets[0] if isinstance(work, Build) else work[0]
    return (isinstance(work, Build) or len(work) == 1) and first.tries >= TRIES - 1


def _is_bad_luck(error: Exception) -> bool:
    kinds = ray.exceptions
    return isinstance(error, kinds.NodeDiedError | kinds.TaskUnschedulableError | kinds.OutOfMemoryError)


def _cause(error: Exception) -> Row:
    if isinstance(error, ray.exceptions.OutOfMemoryError):  # only on a user's own cluster
        advice = "start that cluster with RAY_memory_monitor_refresh_ms=0"
        return {"status": "CRASHED", "error": f"Ray killed it at every try, since its machine was full; {advice}"}
    if isinstance(error, ray.exceptions.RayTaskError):
        return {"status": "MEMOUT" if isinstance(error.cause, MemoryError) else "ERROR", "error": repr(error.cause)}
    return {"status": "CRASHED", "error": f"its worker died at every try ({type(error).__name__})"}
