"""The filters of cumulative and noOverlap, over all times and all subsets of tasks."""

from itertools import combinations, permutations
from typing import NamedTuple

from tests.support.reference.flat_meanings import boxes_of


def keep(domain, low, high):
    domain &= {a for a in domain if low <= a <= high}


class Task(NamedTuple):
    starts: set
    length: int
    height: int
    earliest: int
    latest: int

    def mirrored(self):
        return self._replace(earliest=-self.latest - self.length, latest=-self.earliest - self.length)


def tasks_of(starts, lengths, heights):
    triples = zip(starts, map(min, lengths), map(min, heights), strict=True)
    return [Task(x, length, height * (length > 0), min(x), max(x)) for x, length, height in triples]


def load(tasks, time):
    """Of their compulsory parts."""
    return sum(task.height for task in tasks if task.latest <= time < task.earliest + task.length)


def time_table(tasks, capacity):
    for place, task in enumerate(tasks):
        others = tasks[:place] + tasks[place + 1 :]
        fitting = [
            start
            for start in range(task.earliest, task.latest + 1)
            if all(load(others, time) + task.height <= capacity for time in range(start, start + task.length))
        ]
        keep(task.starts, min(fitting, default=1), max(fitting, default=0))


def subsets(tasks):
    """Each with its earliest start, its latest end and its energy."""
    for size in range(1, len(tasks) + 1):
        for some in combinations(tasks, size):
            energy = sum(one.length * one.height for one in some)
            yield min(one.earliest for one in some), max(one.latest + one.length for one in some), energy


def edge_delay(task, others, capacity):
    sets, delay = list(subsets(others)), task.earliest
    for deadline in {end for _, end, _ in sets if task.earliest < end < task.latest + task.length}:
        inside = [(start, end, energy) for start, end, energy in sets if end <= deadline]
        room = min(
            capacity * (deadline - min(start, task.earliest)) - energy
            for start, _, energy in [*inside, (deadline, 0, 0)]
        )
        for start, end, energy in inside if room < task.length * task.height else ():
            if (rest := energy - (capacity - task.height) * (end - start)) > 0:
                delay = max(delay, start - (-rest // task.height))
    return delay


def precedence_delay(task, others, _):
    before = [other for other in others if other.length and other.latest < task.earliest + task.length]
    return max([task.earliest, *(start + energy for start, _, energy in subsets(before))])


def delay_both_ways(tasks, capacity, rule):
    if any(energy > capacity * (end - start) for start, end, energy in subsets(tasks)):
        tasks[0].starts.clear()
    mirrored = [task.mirrored() for task in tasks]
    for place, task in enumerate(tasks):
        if task.height:
            low, high = (rule(view[place], view[:place] + view[place + 1 :], capacity) for view in (tasks, mirrored))
            keep(task.starts, low, -high - task.length)


def _cumulative(domains):
    n = len(domains) // 3
    return tasks_of(domains[:n], domains[n : 2 * n], domains[2 * n : -1]), domains[n : 2 * n], domains[2 * n : -1]


def cumulative_time_table(_, domains):
    (tasks, lengths, heights), limit = _cumulative(domains), domains[-1]
    capacity = max(limit)
    keep(limit, max(max(load(tasks, task.latest), task.height) for task in tasks), capacity)
    for place, (task, length, height) in enumerate(zip(tasks, lengths, heights, strict=True)):
        others, least_height = tasks[:place] + tasks[place + 1 :], min(height)
        length -= {
            a
            for a in length
            if (a > 0 and least_height > capacity)
            or any(load(others, time) + least_height > capacity for time in range(task.latest, task.earliest + a))
        }
        peak = max((load(others, time) for time in range(task.latest, task.earliest + task.length)), default=0)
        keep(height, 0, capacity - peak if task.length else max(height))
    time_table(tasks, capacity)


def cumulative_edges(_, domains):
    delay_both_ways(_cumulative(domains)[0], max(domains[-1]), edge_delay)


def pairs(c, domains):
    boxes = [box for box in boxes_of(c, domains) if not c.details[2] or all(min(length) for _, length in box)]
    for pair in combinations(boxes, 2):
        ways = [way for axis in zip(*pair, strict=True) for way in permutations(axis)]
        ways = [(x, length, y) for (x, length), (y, _) in ways if min(x) + min(length) <= max(y)]
        if not ways:
            domains[0].clear()
        for x, length, y in ways if len(ways) == 1 else ():
            keep(y, min(x) + min(length), max(y))
            keep(x, min(x), max(y) - min(length))
            keep(length, 0, max(y) - min(x))
        if not all(domains):
            return


def axes(c, domains):
    by_axis = [list(zip(*axis, strict=True)) for axis in zip(*boxes_of(c, domains), strict=True)]
    if len(by_axis) == 1:
        tasks = tasks_of(*by_axis[0], [{1}] * c.details[0])
        delay_both_ways(tasks, 1, edge_delay)
        delay_both_ways(tasks, 1, precedence_delay)
        return
    views = [
        (tasks_of(*axis, heights), max(max(y) + max(h) for y, h in zip(ys, heights, strict=True)) - min(map(min, ys)))
        for axis, (ys, heights) in permutations(by_axis)
    ]
    for tasks, capacity in views:
        time_table(tasks, capacity)
        delay_both_ways(tasks, capacity, edge_delay)
