"""Keeps each core busy with one Ray task, and turns whatever becomes of a task into rows or into more work."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from harness._cluster.cluster import Cluster
from harness._cluster.confine import ray
from harness._common.console import warn
from harness._common.installation import code_version
from harness._execute import tasks
from harness._execute.backlog import Backlog, Subject
from harness._execute.compiling import Build, Builds
from harness._execute.last_tries import LastTries, Work, on, tally_on, verdict
from harness._execute.measure import Row, Run
from harness._machine import oom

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


class Scheduler:
    def __init__(self, cluster: Cluster, backlog: Backlog, runs: int, record: Callable[[Row], None]) -> None:
        self.runs_left = runs
        self._cluster, self._backlog, self._record = cluster, backlog, record
        self._tasks: dict[Any, _Task] = {}
        self._builds, self._last_tries = Builds(), LastTries()
        self._clock = time.monotonic()
        self._warned: set[str] = set()
        # Ray's own retries would repeat a whole batch, and hide which run was at fault.
        self._parse = ray.remote(num_cpus=1, max_retries=0)(tasks.parse)
        self._compile = ray.remote(num_cpus=1, max_retries=0)(tasks.compile_for)
        self._run_batch = ray.remote(num_cpus=1, max_retries=0)(tasks.run_batch)

    @property
    def running(self) -> int:
        return len(self._tasks)

    @property
    def _busy_cores(self) -> int:
        return sum(task.cores for task in self._tasks.values())

    def start_tasks(self) -> None:
        slots = self._cluster.slots(self._busy_cores)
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
            work = self._backlog.next_work(most=self.runs_left // slots, may_open=not self._builds)
            if work is None:
                return False
            if isinstance(work, list) and self._lacks_network(work[0]):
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

    def _lacks_network(self, run: Run) -> bool:
        return self._backlog.subjects[run["place"]].packed is None and not run["external"]

    def _start(self, work: Work, node: str | None = None, *, is_last_try: bool = False) -> None:
        arguments: tuple[Any, ...]
        allowed_s: float
        if isinstance(work, Subject):
            function, arguments, allowed_s = self._parse, (work.instance, work.memory), _PARSE_S
        elif isinstance(work, Build):
            function, arguments, allowed_s = self._compile, (work.runs[0],), _COMPILE_S
        else:
            subjects = [self._backlog.subjects[place] for place in {run["place"] for run in work}]
            packed = {subject.instance.key: subject.packed for subject in subjects}
            function, arguments, allowed_s = self._run_batch, (work, packed), self._allowed_s(work, subjects)
        options: dict[str, Any] = {}
        if (cores := _cores_of(work)) > 1:  # the free cores may be on several nodes, and then it waits for a run's end
            options["num_cpus"] = cores
            allowed_s += max((task.allowed_s - task.age_s for task in self._tasks.values()), default=0)
        tally = tally_on(node) if node and is_last_try else None
        if node:
            options["scheduling_strategy"] = on(node, soft=not is_last_try)
        function = function.options(**options) if options else function
        self._tasks[function.remote(*arguments)] = _Task(work, allowed_s, node, is_last_try, tally)

    def _allowed_s(self, runs: list[Run], subjects: list[Subject]) -> float:
        limit = runs[0]["timeout"] * runs[0]["repeats"] if len(runs) == 1 else tasks.BATCH_S
        set_up = self._cluster.grace_s + 30 * max(subject.row.get("load_s", 0) for subject in subjects)
        set_up += _PARSE_S * runs[0]["external"]  # to decompress, rewrite and check; its supervisor sees to the rest
        set_up += _COMPILE_S * any(run.get("compiles_itself", False) for run in runs)
        return float(_PATIENCE * limit + set_up)

    def collect(self, wait_s: float) -> None:
        """Deal with every task that has ended, after waiting for the first."""
        if self._tasks and ray.wait(list(self._tasks), timeout=wait_s)[0]:
            for reference in ray.wait(list(self._tasks), num_returns=len(self._tasks), timeout=0)[0]:
                self._ended(self._tasks.pop(reference), reference)
        elif not self._tasks and not self._cluster.slots(0):
            time.sleep(wait_s)
        step, self._clock = min(time.monotonic() - self._clock, _LONGEST_STEP_S), time.monotonic()
        for reference, task in list(self._tasks.items()):
            task.age_s += step
            if task.age_s > task.allowed_s:
                ray.cancel(reference, force=True)
                cause = f"no answer after {task.age_s:.0f} s of wall time, so its worker was killed"
                self._lost(self._tasks.pop(reference).work, {"status": "HUNG", "error": cause}, cost=TRIES)

    def cancel_all(self) -> None:
        for reference in self._tasks:
            ray.cancel(reference, force=True)
        self._tasks.clear()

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
            self._warn(result.warnings)
            # The driver's own copy outlives the node that parsed it.
            work.packed, work.size, work.row = result.packed and ray.put(result.packed), result.size, result.row
            work.shape = result.shape
            self._backlog.parsed(work)
            return
        if isinstance(work, Build):
            work.runs[0].setdefault("compiled_on", []).append(work.node)
            self._release(work, result)
            return
        for run, row in zip(work, result.rows, strict=False):
            self._backlog.took(row.get("wall_s", 0))
            self._finish(run, result.shared | row)
        rest = work[len(result.rows) :]
        if result.next_is_long:
            self._backlog.took(tasks.BATCH_S)
            self._backlog.put_back([rest.pop(0)], alone=True)
        elif result.suspect:
            self._failed(task, [rest.pop(0)], result.shared | result.suspect)
        elif result.uncompiled_on:
            self._compile_for(rest.pop(0), result.uncompiled_on)
        self._backlog.put_back(rest, alone=False)

    def _compile_for(self, run: Run, node: str) -> None:
        """On the node that lacks the code, since its CPU or its cache may be its own."""
        if failure := self._builds.failure_of(run):
            self._finish(run, failure)
        elif node in run.get("compiled_on", ()) and not run.get("compiles_itself"):  # the node can keep no cache
            self._backlog.put_back([run | {"compiles_itself": True}], alone=True)
        elif build := self._builds.wait(run, node):
            if _is_last_try(build):
                self._last_tries.add(build)
            else:
                self._start(build, node)

    def _release(self, build: Build, failure: Row | None) -> None:
        self._builds.end(build, failure)
        if failure:
            self._finish(build.runs.pop(0), failure)
        self._backlog.put_back(build.runs, alone=False)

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
            tries = work.runs[0]["tries"] = work.runs[0].get("tries", 0) + cost
            self._release(work, row | {"error": f"while compiling: {row['error']}"} if tries >= TRIES else None)
            return
        if len(work) == 1:
            work[0]["tries"] = work[0].get("tries", 0) + cost
            if work[0]["tries"] >= TRIES:
                self._finish(work[0], row)
                return
        self._backlog.put_back(work, alone=True)  # one by one, to find the run at fault

    def _warn(self, messages: Iterable[str]) -> None:
        for message in messages:
            if message not in self._warned:
                self._warned.add(message)
                warn(message)

    def _finish(self, run: Run, row: Row) -> None:
        subject = self._backlog.subjects[run["place"]]
        instance = subject.instance
        if "whole_s" in row and not run["external"]:
            row["whole_s"] += subject.row["load_s"]
        if run["clock"] and "cpu_s" in row and not run["external"]:  # what one run of it took, as for another solver
            row["waited_s"] /= row.get("repeats", 1)
            row["wall_s"] = row.get("whole_s", row["cpu_s"]) + row["waited_s"]
        labels = {
            "instance": instance.name,
            "class": instance.class_,
            "random": instance.random,
            "expect": instance.expect,
            "tags": instance.all_tags(),
            "best_known": instance.best_known,
        }
        self._warn(row.pop("warnings", ()))
        reading = {} if run["external"] else subject.row
        self._record(run | labels | {"instance_hash": instance.hash, "code_version": code_version()} | reading | row)
        self._backlog.done(run)
        self.runs_left -= 1


def _cores_of(work: Work) -> int:
    """Only other solvers take several, and their runs come one at a time."""
    return int(work[0]["cores"]) if isinstance(work, list) else 1


def _is_last_try(work: Work) -> bool:
    """A batch of several uses up nobody's tries."""
    if isinstance(work, Subject):
        return work.tries >= TRIES - 1
    first = work.runs[0] if isinstance(work, Build) else work[0]
    return (isinstance(work, Build) or len(work) == 1) and bool(first.get("tries", 0) >= TRIES - 1)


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
