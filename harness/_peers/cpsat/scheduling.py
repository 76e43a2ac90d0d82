"""noOverlap and cumulative, on CP-SAT's intervals wherever those have XCSP3's meaning."""

from itertools import combinations
from typing import Any

from harness._peers.cpsat.terms import Terms
from solver._model.constraints import Cumulative, NoOverlap
from solver._model.expressions import Expression


def _interval(terms: Terms, origin: Expression, length: Expression, presence: "Expression | None" = None) -> Any:
    start, size = terms.variable(origin), terms.variable(length)
    end = start + size if isinstance(size, int) else terms.variable(("add", origin, length))
    if presence is None:
        return terms.cp.new_interval_var(start, size, end, "")
    return terms.cp.new_optional_interval_var(start, size, end, terms.literal(presence), "")


def no_overlap(terms: Terms, c: NoOverlap) -> None:
    boxes = [list(zip(origins, lengths, strict=True)) for origins, lengths in zip(c.origins, c.lengths, strict=True)]
    least = [min(terms.bounds(length)[0] for _, length in box) for box in boxes]
    solid: list[Expression] = [("and", *(("ne", length, 0) for _, length in box)) for box in boxes]
    if boxes and len(boxes[0]) <= 2 and min(least) >= (0 if c.zero_ignored else 1):
        intervals = [
            [_interval(terms, *side, None if shortest else is_solid) for side in box]
            for box, shortest, is_solid in zip(boxes, least, solid, strict=True)
        ]
        (terms.cp.add_no_overlap if len(boxes[0]) == 1 else terms.cp.add_no_overlap_2d)(*zip(*intervals, strict=True))
        return
    for i, j in combinations(range(len(boxes)), 2):
        terms.require(c.disjoint(i, j))


def cumulative(terms: Terms, c: Cumulative) -> None:
    terms.require(c.condition.on(0))  # at some time nothing runs
    tasks = list(zip(c.origins, c.lengths, c.heights, strict=True))
    limit, amounts = c.condition.operand, (*c.lengths, *c.heights)
    is_capacity = c.condition.operator in ("lt", "le") and all(terms.bounds(amount)[0] >= 0 for amount in amounts)
    if is_capacity and not isinstance(limit, range | frozenset):
        intervals = [_interval(terms, origin, length) for origin, length, _ in tasks]
        capacity = terms.variable(limit) - (c.condition.operator == "lt")
        terms.cp.add_cumulative(intervals, list(map(terms.variable, c.heights)), capacity)
        return
    # The load changes only where a task starts or ends.
    for time in (moment for origin, length, _ in tasks for moment in (origin, ("add", origin, length))):
        running = (("mul", h, ("and", ("le", o, time), ("lt", time, ("add", o, n)))) for o, n, h in tasks)
        terms.require(c.condition.on(("add", *running)))
