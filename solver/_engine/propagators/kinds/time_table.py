"""The time-table of a resource: a task keeps clear of the times at which the compulsory parts of others leave no room.

A task's *compulsory part* runs from its latest start to its earliest end. The *profile* is their load over time, in
steps.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core.bounds import at_least, at_most, is_fixed
from solver._engine.propagators.global_constraints import goes_on
from solver._engine.propagators.kinds import tasks
from solver._engine.propagators.kinds.tasks import (
    EARLIEST_END,
    EARLIEST_START,
    LATEST_END,
    LATEST_START,
    Tasks,
    sort_by,
    sorted_task,
    time_of,
)

_NEVER = 2**62


class Profile(Tasks):
    step_count: int
    step_start: Array[np.int64]  # [step] it lasts until the next. The first is from the beginning of time
    step_load: Array[np.int64]


def scratch_for(count: int) -> dict[str, int]:
    return tasks.scratch_for(count) | dict.fromkeys(("step_start", "step_load"), 2 * count + 2)


@compiled
def _compulsory_height(k: Profile, task: int) -> int:
    return k.task_height[task] if time_of(k, LATEST_START, task) < time_of(k, EARLIEST_END, task) else 0


@not_inlined
def build_profile(k: Profile) -> int:
    """Returns its peak."""
    sort_by(k, LATEST_START)
    sort_by(k, EARLIEST_END)
    n, begun, ended, step, peak = k.task_count, 0, 0, 0, 0
    k.step_start[0], k.step_load[0] = -_NEVER, 0
    while ended < n:
        task = sorted_task(k, EARLIEST_END, ended)
        time = time_of(k, EARLIEST_END, task)
        if begun < n and time_of(k, LATEST_START, sorted_task(k, LATEST_START, begun)) < time:
            task, begun = sorted_task(k, LATEST_START, begun), begun + 1
            time, change = time_of(k, LATEST_START, task), _compulsory_height(k, task)
        else:
            change, ended = -_compulsory_height(k, task), ended + 1
        if change and time != k.step_start[step]:
            step += 1
            k.step_start[step], k.step_load[step] = time, k.step_load[step - 1]
        k.step_load[step] += change
        peak = max(peak, k.step_load[step])
    k.step_count, k.step_start[step + 1] = step + 1, _NEVER
    return peak


@compiled
def step_at(k: Profile, time: int) -> int:
    low, high = 0, k.step_count - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if k.step_start[middle] <= time else (low, middle - 1)
    return low


@compiled
def load_beside(k: Profile, task: int, step: int) -> int:
    """Of the other tasks."""
    is_within = time_of(k, LATEST_START, task) <= k.step_start[step] < time_of(k, EARLIEST_END, task)
    return k.step_load[step] - (k.task_height[task] if is_within else 0)


@not_inlined
def keep_clear(k: Profile, capacity: int, peak: int) -> None:
    """Both bounds of each start, in a view that is not mirrored."""
    for task in range(k.task_count):
        x, length, room = k.task_start[task], k.task_length[task], capacity - k.task_height[task]
        if peak <= room or is_fixed(k, x) or not goes_on(k):
            continue
        earliest, end = time_of(k, EARLIEST_START, task), time_of(k, LATEST_END, task)
        step = step_at(k, earliest)
        while step < k.step_count and k.step_start[step] < earliest + length:
            earliest = k.step_start[step + 1] if load_beside(k, task, step) > room else earliest
            step += 1
        step = step_at(k, end - 1)
        while step >= 0 and k.step_start[step + 1] > end - length:
            end = k.step_start[step] if load_beside(k, task, step) > room else end
            step -= 1
        at_least(k, x, earliest)
        at_most(k, x, end - length)
