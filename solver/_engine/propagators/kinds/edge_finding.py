"""Overload checking and edge finding in quadratic time for each height (Mercier and Van Hentenryck, 2008).

A task's *energy* is its length times its height. The tasks that must lie between two times must fit there. If they no
longer would with one more task, which cannot start earlier, then that one ends after them all. It must then leave room
for whatever part of them cannot run beside it.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core.bounds import require
from solver._engine.propagators.global_constraints import goes_on
from solver._engine.propagators.kinds.tasks import EARLIEST_START, LATEST_END, Tasks, sort_by, sorted_task, time_of

_NONE = -1


class Edges(Tasks):
    ends_after: Array[np.int32]  # [task] the last place, by latest ends, of the tasks that end before it does
    envelope: Array[np.int64]  # [place by earliest starts] capacity × that start + the energy from there on
    delay_after: Array[np.int64]  # [place by latest ends] for a task of the current height


def scratch_for(count: int) -> dict[str, int]:
    return dict.fromkeys(("ends_after", "envelope", "delay_after"), count)


@compiled
def _energy(k: Edges, task: int) -> int:
    return k.task_length[task] * k.task_height[task]


@compiled
def _deadline(k: Edges, place: int) -> int:
    return time_of(k, LATEST_END, sorted_task(k, LATEST_END, place))


@not_inlined
def find_edges(k: Edges, capacity: int) -> None:
    """It leaves what it finds in `task_delay`."""
    sort_by(k, EARLIEST_START)
    sort_by(k, LATEST_END)
    n = k.task_count
    for task in range(n):
        k.ends_after[task] = _NONE
    for place in range(n):
        if (place + 1 == n or _deadline(k, place) < _deadline(k, place + 1)) and goes_on(k):
            _detect(k, capacity, place)
    for task in range(0 if k.failed else n):
        if k.ends_after[task] != _NONE and not k.stop:
            _delay_all_of_height(k, capacity, k.task_height[task])


@compiled
def _detect(k: Edges, capacity: int, last: int) -> None:
    deadline, energy, starting = _deadline(k, last), 0, k.task_count
    while starting and time_of(k, EARLIEST_START, sorted_task(k, EARLIEST_START, starting - 1)) >= deadline:
        starting -= 1
    for place in range(starting - 1, -1, -1):
        task = sorted_task(k, EARLIEST_START, place)
        energy += _energy(k, task) if time_of(k, LATEST_END, task) <= deadline else 0
        k.envelope[place] = capacity * time_of(k, EARLIEST_START, task) + energy
    envelope = k.envelope[0]
    for place in range(starting):
        task, envelope = sorted_task(k, EARLIEST_START, place), max(envelope, k.envelope[place])
        require(k, envelope <= capacity * deadline)
        if time_of(k, LATEST_END, task) > deadline and envelope + _energy(k, task) > capacity * deadline:
            k.ends_after[task] = last


@compiled
def _delay_all_of_height(k: Edges, capacity: int, height: int) -> None:
    n, furthest = k.task_count, _NONE
    for task in range(n):
        furthest = max(furthest, k.ends_after[task] if k.task_height[task] == height else _NONE)
    delay = time_of(k, EARLIEST_START, sorted_task(k, EARLIEST_START, 0))
    for last in range(furthest + 1):
        deadline, energy = _deadline(k, last), 0
        for place in range(n - 1 if goes_on(k) else -1, -1, -1):
            task = sorted_task(k, EARLIEST_START, place)
            if time_of(k, LATEST_END, task) <= deadline and _energy(k, task):
                start, energy = time_of(k, EARLIEST_START, task), energy + _energy(k, task)
                rest = energy - (capacity - height) * (deadline - start)
                if rest > max(0, height * (delay - start)):
                    delay = start + (rest + height - 1) // height
        k.delay_after[last] = delay
    for task in range(n):
        if k.ends_after[task] != _NONE and k.task_height[task] == height:
            k.task_delay[task], k.ends_after[task] = max(k.task_delay[task], k.delay_after[k.ends_after[task]]), _NONE
