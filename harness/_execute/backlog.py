"""The order of the work.

Runs go in a seeded shuffled order, so that no heuristic always gets the warm or the busy machine. Instances are
shuffled into groups that fit a worker's cache, and the runs are shuffled within each group. That way an instance is
parsed once, and is held only while its group runs.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from harness._execute.measure import Row, Run
from harness._execute.tasks import BATCH_S, CACHED_INSTANCES
from harness._suite.instance import Instance
from harness._suite.plan import Plan

_SEED = 2009
_MOST_IN_A_BATCH = 256
_LARGE_BYTES = 4 * 2**20  # unpacking and preparing such an instance could outlast a batch


@dataclass(eq=False)
class Group:
    runs: pl.DataFrame
    unparsed: int = 0


@dataclass(eq=False)
class Subject:
    """An instance that still has runs to make."""

    instance: Instance
    group: Group
    runs_left: int
    memory: int | None
    tries: float = 0
    packed: Any = None  # a Ray reference, once it is parsed
    size: int = 0
    shape: int = 0
    row: Row = field(default_factory=dict)


class Backlog:
    def __init__(self, plan: Plan, runs: pl.DataFrame) -> None:
        self.subjects: dict[int, Subject] = {}  # by place in the plan
        self._plan = plan
        self._groups = deque(shuffled_groups(runs, len(plan.instances)))
        self._to_parse: deque[Subject] = deque()
        self._released: deque[Iterator[Run]] = deque()
        self._returned: deque[Run] = deque()
        self._alone: deque[Run] = deque()
        self._typical_s = BATCH_S

    def next_work(self, most: int, *, may_open: bool) -> Subject | list[Run] | None:
        """An instance to parse, or up to `most` runs; None if all that is left is under way or waits for that.

        Without `may_open`, no further group is begun.
        """
        if self._to_parse:
            return self._to_parse.popleft()
        if self._alone:
            return [self._alone.popleft()]
        if batch := self._batch(max(1, min(most, _MOST_IN_A_BATCH, int(BATCH_S / 3 / self._typical_s)))):
            return batch
        if not self._groups or not may_open:
            return None
        self._open(Group(self._groups.popleft()))
        return self.next_work(most, may_open=False)

    def _batch(self, size: int) -> list[Run]:
        batch: list[Run] = []
        while len(batch) < size and (run := self._next_run()):
            subject = self.subjects[run["place"]]
            if subject.packed is None or subject.size > _LARGE_BYTES or run["traced"] or run["beside_peers"]:
                self._alone.append(run)
                return batch or [self._alone.popleft()]
            batch.append(run)
        return batch

    def _next_run(self) -> Run | None:
        if self._returned:
            return self._returned.popleft()
        while self._released:
            if run := next(self._released[0], None):
                subject, plugins = self.subjects[run["place"]], self._plan.plugins if run["plugged"] else ()
                run |= {"source": subject.instance} if run["external"] else {}
                return run | {"key": subject.instance.key, "shape": subject.shape, "plugins": plugins}
            self._released.popleft()
        return None

    def _open(self, group: Group) -> None:
        limit = pl.when(pl.col("memory").is_not_null().all()).then(pl.col("memory").max())
        by_place = group.runs.group_by("place", maintain_order=True).agg(pl.len(), limit, pl.col("external").all())
        for place, runs, memory, is_for_others in by_place.iter_rows():
            self.subjects[place] = Subject(self._plan.instances[place], group, runs, memory)
            if not is_for_others:
                self._to_parse.append(self.subjects[place])
                group.unparsed += 1
        self._release_if_parsed(group)

    def parsed(self, subject: Subject) -> None:
        subject.group.unparsed -= 1
        self._release_if_parsed(subject.group)

    def _release_if_parsed(self, group: Group) -> None:
        if not group.unparsed:
            self._released.append(group.runs.iter_rows(named=True))

    def parse_again(self, subject: Subject) -> None:
        self._to_parse.append(subject)

    def put_back(self, runs: list[Run], *, alone: bool) -> None:
        (self._alone if alone else self._returned).extendleft(reversed(runs))

    def took(self, seconds: float) -> None:
        """Learn how long runs take, which sets the size of batches."""
        self._typical_s = max(1e-5, 0.9 * self._typical_s + 0.1 * min(seconds, 10 * BATCH_S))

    def done(self, run: Run) -> None:
        subject = self.subjects[run["place"]]
        subject.runs_left -= 1
        if not subject.runs_left:
            del self.subjects[run["place"]]


def shuffled_groups(runs: pl.DataFrame, instance_count: int) -> list[pl.DataFrame]:
    chance = np.random.default_rng(_SEED)
    places = chance.permutation(runs["place"].unique().sort().to_numpy())
    group_of = np.zeros(instance_count, np.int64)
    group_of[places] = np.arange(len(places)) // CACHED_INSTANCES
    shuffled = runs[chance.permutation(len(runs))]
    grouped = shuffled.with_columns(group=group_of[shuffled["place"].to_numpy()]).sort("group", maintain_order=True)
    return grouped.partition_by("group", include_key=False)
