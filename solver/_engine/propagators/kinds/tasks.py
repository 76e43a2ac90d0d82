"""Tasks on one resource, as cumulative and noOverlap hand them to their filters.

A task is taken at its least length and height. In a *mirrored* view time runs backwards, so that a filter that delays
the earliest starts also advances the latest ends. Each view keeps the tasks' orders in the constraint's memory from one
revision to the next, where they are nearly sorted.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core.bounds import at_least, at_most
from solver._engine.inputs.domain_layout import Ints
from solver._engine.propagators.global_constraints import Globals

EARLIEST_START, LATEST_END, LATEST_START, EARLIEST_END, TIMES = range(5)


class Tasks(Globals):
    task_count: int
    task_orders: int  # where the view's four orders start in `memory`
    is_mirrored: int
    task_start: Array[np.int32]  # [task] the variable
    task_length: Array[np.int64]
    task_height: Array[np.int64]
    task_times: Array[np.int64]  # [time * task_count + task]
    task_delay: Array[np.int64]  # [task] the earliest start that a filter has found


def orders_for(tasks: int, views: int) -> Ints:
    return np.tile(np.arange(tasks, dtype=np.int64), TIMES * views)


def scratch_for(tasks: int) -> dict[str, int]:
    return dict.fromkeys(("task_start", "task_length", "task_height", "task_delay"), tasks) | {
        "task_times": TIMES * tasks
    }


@compiled
def begin_view(k: Tasks, g: int, view: int, tasks: int) -> None:
    """Odd views are mirrored."""
    k.task_count, k.task_orders, k.is_mirrored = tasks, k.memory_at[g] + view * TIMES * tasks, view & 1


@compiled
def set_task(k: Tasks, task: int, start: int, length: int, height: int) -> None:
    n, length = k.task_count, max(length, 0)
    earliest, latest = (
        (-k.high[start] - length, -k.low[start] - length) if k.is_mirrored else (k.low[start], k.high[start])
    )
    k.task_start[task], k.task_length[task], k.task_height[task] = start, length, height if length else 0
    k.task_times[EARLIEST_START * n + task] = k.task_delay[task] = earliest
    k.task_times[LATEST_START * n + task] = latest
    k.task_times[EARLIEST_END * n + task], k.task_times[LATEST_END * n + task] = earliest + length, latest + length


@compiled
def time_of(k: Tasks, time: int, task: int) -> int:
    return k.task_times[time * k.task_count + task]


@compiled
def sorted_task(k: Tasks, time: int, place: int) -> int:
    return k.memory[k.task_orders + time * k.task_count + place]


@not_inlined
def sort_by(k: Tasks, time: int) -> None:
    at = k.task_orders + time * k.task_count
    for end in range(1, k.task_count):
        task, place = k.memory[at + end], end
        while place and not k.stop and time_of(k, time, k.memory[at + place - 1]) > time_of(k, time, task):
            k.memory[at + place] = k.memory[at + place - 1]
            place -= 1
        k.memory[at + place] = task


@not_inlined
def apply_delays(k: Tasks) -> None:
    for task in range(k.task_count):
        if k.is_mirrored:
            at_most(k, k.task_start[task], -k.task_delay[task] - k.task_length[task])
        else:
            at_least(k, k.task_start[task], k.task_delay[task])
