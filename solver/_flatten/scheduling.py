"""Constraints on tasks that take time or room: noOverlap and cumulative."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

from solver._flatten.flattener import Flattener
from solver._flatten.logic import require_any
from solver._model import limits
from solver._model.constraints import Cumulative, NoOverlap, Sum
from solver._model.expressions import Expression

_MOST_TIMED_TESTS = 50_000  # past this, and past a test for each pair of tasks, loads are taken at the tasks' starts


class _Task(NamedTuple):
    origin: Expression
    length: Expression
    height: Expression

    @property
    def end(self) -> Expression:
        return ("add", self.origin, self.length)

    def runs_at(self, time: Expression) -> Expression:
        return ("and", ("le", self.origin, time), ("gt", self.end, time))


def no_overlap(flat: Flattener, c: NoOverlap) -> None:
    limits.BINARIES.check(comb(len(c.origins), 2))
    empty: list[list[Expression]] = [
        [("eq", length, 0) for length in lengths if c.zero_ignored and 0 in flat.values(length)]
        for lengths in c.lengths
    ]

    def before(i: int, j: int) -> Iterator[Expression]:
        for origin, length, other in zip(c.origins[i], c.lengths[i], c.origins[j], strict=True):
            yield ("le", ("add", origin, length), other)

    for i, j in combinations(range(len(c.origins)), 2):
        require_any(flat, [*before(i, j), *before(j, i), *empty[i], *empty[j]])


def cumulative(flat: Flattener, c: Cumulative) -> None:
    flat.satisfy(0, c.condition)  # at some time nothing runs
    tasks = [_Task(*terms) for terms in zip(c.origins, c.lengths, c.heights, strict=True)]
    windows = [_window(flat, task) for task in tasks]
    running: dict[Expression, list[_Task]] = defaultdict(list)
    if sum(map(len, windows)) <= max(_MOST_TIMED_TESTS, min(len(tasks) ** 2, limits.VARIABLES.most)):
        for task, window in zip(tasks, windows, strict=True):
            for time in window:
                running[time].append(task)
    else:
        limits.VARIABLES.check(len(tasks) ** 2)
        for task in tasks:
            running[task.origin] = tasks
            # An upper limit can only be passed as a task starts, unless the end of one raises the load.
            if c.condition.operator not in ("lt", "le") or flat.values(task.height).min(initial=0) < 0:
                running[task.end] = tasks
    for moment, candidates in running.items():
        tests = [task.runs_at(moment) for task in candidates]
        flat.post(Sum(tests, [task.height for task in candidates], c.condition))


def _window(flat: Flattener, task: _Task) -> range:
    """The times at which a task may run."""
    origins, longest = flat.values(task.origin), int(flat.values(task.length).max(initial=0))
    return range(int(origins[0]), int(origins[-1]) + longest) if len(origins) and longest else range(0)
