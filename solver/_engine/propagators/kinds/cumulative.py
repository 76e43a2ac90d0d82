"""At no time do the running tasks exceed a limit. The scope is their starts, lengths and heights, and then the limit.

The weak pass is the time-table. The strong pass adds overload checking and edge finding, unless an energy could
overflow.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import at_least, at_most, is_fixed
from solver._engine.inputs.constraint_layout import ON_BOUND, QUADRATIC, Given, Layout
from solver._engine.propagators.global_constraints import AWAKE, arity, number, strong_pass, variable, weak_pass
from solver._engine.propagators.kinds import edge_finding, time_table
from solver._engine.propagators.kinds.tasks import (
    EARLIEST_END,
    EARLIEST_START,
    LATEST_START,
    apply_delays,
    begin_view,
    orders_for,
    set_task,
    time_of,
)
from solver._engine.propagators.kinds.time_table import build_profile, keep_clear, load_beside, step_at
from solver._flatten.flattener import Flattener
from solver._flatten.logic import load_at_each_change
from solver._model import limits
from solver._model.constraints import Cumulative
from solver._model.expressions import Expression
from solver._network.flat_globals import Flat


class Resource(time_table.Profile, edge_finding.Edges):
    pass


def post(flat: Flattener, c: Cumulative) -> None:
    operator, operand = c.condition.operator, c.condition.operand
    if any(flat.values(height)[0] < 0 for height in c.heights):
        load_at_each_change(flat, c)
    elif operator in ("lt", "le") and not isinstance(operand, range | frozenset):
        _post(flat, c, operand if operator == "le" else ("sub", operand, 1))
    elif operator == "in" and isinstance(operand, range) and operand.step == 1:
        _post(flat, c, operand.stop - 1 if operand.start <= 0 else -1)
    else:
        load_at_each_change(flat, c)


def _post(flat: Flattener, c: Cumulative, limit: Expression) -> None:
    terms = [*c.origins, *c.lengths, *c.heights, limit]
    horizon = flat.magnitude(c.origins) + flat.magnitude(c.lengths)
    load = max(flat.magnitude([limit]), flat.magnitude(c.heights) * len(c.heights))
    limits.SUM_BITS.check(max(horizon, load).bit_length())
    flat.add(Flat("cumulative", flat.scope(terms), ((horizon * load).bit_length() <= limits.SUM_BITS.most,)))


def lay_out(c: Flat, given: Given) -> Layout:
    n = len(c.scope) // 3
    scratch = time_table.scratch_for(n) | edge_finding.scratch_for(n)
    return Layout(ON_BOUND, QUADRATIC, c.details, memory=orders_for(n, 2), scratch=scratch)


@compiled
def _load_tasks(k: Resource, g: int, view: int) -> None:
    n = arity(k, g) // 3
    begin_view(k, g, view, n)
    for task in range(n):
        set_task(k, task, variable(k, g, task), k.low[variable(k, g, n + task)], k.low[variable(k, g, 2 * n + task)])


@implements(weak_pass)
def filter_by_time_table(k: Resource, g: int) -> int:
    n = arity(k, g) // 3
    limit = variable(k, g, 3 * n)
    _load_tasks(k, g, 0)
    peak = build_profile(k)
    at_least(k, limit, peak)
    for task in range(n):
        length, height = variable(k, g, n + task), variable(k, g, 2 * n + task)
        at_least(k, limit, k.task_height[task])
        if not (is_fixed(k, length) and is_fixed(k, height)):
            _limit_size(k, task, length, height, k.high[limit])
    keep_clear(k, k.high[limit], peak)
    return AWAKE


@compiled
def _limit_size(k: Resource, task: int, length: int, height: int, capacity: int) -> None:
    """From its latest start on, a task runs only until there is no room for it."""
    latest, end = time_of(k, LATEST_START, task), time_of(k, EARLIEST_END, task)
    if k.low[length] > 0:
        at_most(k, height, capacity)
    if k.low[height] > capacity:
        at_most(k, length, 0)
    for step in range(step_at(k, latest), k.step_count):
        room = capacity - load_beside(k, task, step)
        if max(latest, k.step_start[step]) < end:
            at_most(k, height, room)
        elif k.low[height] > room:
            at_most(k, length, max(latest, k.step_start[step]) - time_of(k, EARLIEST_START, task))
            break


@implements(strong_pass)
def filter_by_energy(k: Resource, g: int) -> int:
    for view in range(2 if number(k, g, 0) and arity(k, g) > 1 else 0):
        _load_tasks(k, g, view)
        edge_finding.find_edges(k, k.high[variable(k, g, arity(k, g) - 1)])
        apply_delays(k)
    return AWAKE
