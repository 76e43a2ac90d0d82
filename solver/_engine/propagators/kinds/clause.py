"""The first literal holds exactly if one of the others does. The details give the value of each for which it holds.

This is GAC. Its cell counts the other literals that are not false.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import assign, is_fixed
from solver._engine.inputs.constraint_layout import CONSTANT, ON_FIXING, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    add_to_cell,
    arity,
    cell,
    notice,
    number,
    sleep,
    variable,
    weak_pass,
)
from solver._network.flat_globals import Flat


def lay_out(c: Flat, given: Given) -> Layout:
    not_false = sum(given.low[x] <= truth <= given.high[x] for x, truth in zip(c.scope[1:], c.details[1:], strict=True))
    return Layout(ON_FIXING, CONSTANT, c.details, (not_false,))


@compiled
def _is_true(k: Globals, g: int, i: int) -> bool:
    return is_fixed(k, variable(k, g, i)) and k.low[variable(k, g, i)] == number(k, g, i)


@implements(notice)
def may_prune(k: Globals, g: int, i: int) -> bool:
    if i and not _is_true(k, g, i):
        add_to_cell(k, g, 0, -1)
        return cell(k, g, 0) <= 1
    if i and _is_true(k, g, 0):
        sleep(k, g)
        return False
    return True


@implements(weak_pass)
def filter_clause(k: Globals, g: int) -> int:
    result, last_open = variable(k, g, 0), 0
    for i in range(1, arity(k, g)):
        if _is_true(k, g, i):
            assign(k, result, number(k, g, 0))
            return ENTAILED
        last_open = last_open if is_fixed(k, variable(k, g, i)) else i
    if not last_open:
        assign(k, result, 1 - number(k, g, 0))
    elif _is_true(k, g, 0) and cell(k, g, 0) == 1:
        assign(k, variable(k, g, last_open), number(k, g, last_open))
    elif is_fixed(k, result) and not _is_true(k, g, 0):
        for i in range(1, arity(k, g)):
            assign(k, variable(k, g, i), 1 - number(k, g, i))
    else:
        return SETTLED
    return ENTAILED
