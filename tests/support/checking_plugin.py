"""dom/wdeg as a plug-in that asserts, on the way, that its views and hooks agree with each other."""

import math

import numpy as np

from solver import plugin

events = plugin.array(4, 0)
failures = plugin.per_constraint(0)
space = plugin.array(1, 0.0)
WEIGHTS = np.array([1, 2])


def log_space(search, scale=1.0):
    total = 0.0
    for x in search.variables:
        total += math.log(x.size)
    return total * scale


@plugin.on_deletion
def check_deletion(d):
    taken = 0
    for a in d.values:
        taken += a.variable.index == d.variable.index
    assert taken == d.size_before - d.size_after > 0
    assert d.size_before == d.variable.size
    events[0] += 1


@plugin.on_wipeout
def check_wipeout(d):
    assert d.size_after == 0
    assert d.weight == WEIGHTS[0] + failures[d.index]
    failures[d] += 1
    events[1] += 1


@plugin.on_decision
def check_decision(d):
    assert d.variable.assigned and d.variable.size == 1 and d.depth > 0
    assert (d.remaining == 0) == d.failed
    for a in d.variable.values:
        assert a.value == d.value.value
        assert d.failed or a.conflicts == 0
    if space[0] and not d.failed:
        assert abs(math.log(d.remaining) - (log_space(d.search) - space[0])) < 1e-9
    space[0] = 0.0
    events[2] += 1


@plugin.on_restart
def check_restart(search):
    assert search.depth == 0
    events[3] += 1


@plugin.ordering
def checking(x, until: int = 2**62):
    search = x.search
    assert (events[1], events[2], events[3]) == (search.wipeouts, search.nodes, search.restarts)
    assert events[0] >= events[1] and 0 <= search.random < 1 and x.size <= x.initial_size
    assert search.restarts < until, "it did restart"
    wdeg = future = degree = 0
    for c in x.constraints:
        assert abs(c.mean_weight - 1 - search.wipeouts / search.constraint_count) < 1e-9
        for y in c.variables:
            wdeg += c.weight if y.index != x.index and not y.assigned else 0
    for y in x.neighbours:
        future, degree = future + (not y.assigned), degree + 1
    assert (wdeg, future, degree) == (x.wdeg, x.future_degree, x.degree)
    space[0] = log_space(search, scale=1.0)
    return x.size / x.wdeg if x.wdeg else 1e30
