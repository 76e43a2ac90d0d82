"""first[i] = j implies second[j] = i, and the reverse if they are equally long. It is arc consistent on each such pair.

The scope is both lists, or the one that is channelled with itself. Its cells hold each variable's size as last seen,
and then its domain as a set of places in the other list, so that only the values that went are looked at.
"""

import numpy as np

from solver._compiler.language import compiled, implements
from solver._compiler.language.bits import members
from solver._engine.core.bounds import assign, exclude, is_fixed, window
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.inputs.domain_layout import full_words
from solver._engine.propagators.global_constraints import (
    AWAKE,
    Globals,
    arity,
    cell,
    goes_on,
    number,
    set_cell,
    variable,
    weak_pass,
)
from solver._flatten.flattener import Flattener
from solver._model.constraints import Channel
from solver._network.flat_globals import Flat

_FIRST, _SECOND, _SECOND_AT, _FIRST_START, _SECOND_START = range(5)  # its numbers: two lengths, a place, two indices


def post(flat: Flattener, c: Channel) -> None:
    n, m, (first_start, second_start) = len(c.first), len(c.second), c.starts
    if n > m:
        flat.require(0)
    elif n:
        for terms, start, length in [(c.first, second_start, m), (c.second, first_start, n)][: 1 + (n == m)]:
            for term in terms:
                flat.restrict(flat.variable(term), range(start, start + length))
        is_one_list = (list(c.first), first_start) == (list(c.second), second_start)
        scope = flat.scope([*c.first, *(() if is_one_list else c.second)])
        flat.add(Flat("channel", scope, (n, m, len(scope) - m, *c.starts)))


def lay_out(c: Flat, given: Given) -> Layout:
    n, m, second_at = c.details[:3]
    words = -(-m // 64)
    seen = np.zeros((len(c.scope), words), np.int64)
    seen[:second_at], seen[second_at:, : -(-n // 64)] = full_words(np.array([m])) * (n == m), full_words(np.array([n]))
    cells = np.append(np.zeros(len(c.scope), np.int64), seen)
    return Layout(ON_VALUE, LINEAR, c.details, cells, holes=c.scope)


@implements(weak_pass)
def filter_pairs(k: Globals, g: int) -> int:
    for i in range(arity(k, g)):
        if cell(k, g, i) != k.size[variable(k, g, i)] and goes_on(k):
            _pass_on(k, g, i)
    return AWAKE


@compiled
def _pass_on(k: Globals, g: int, i: int) -> None:
    x, second_at, words = variable(k, g, i), number(k, g, _SECOND_AT), (number(k, g, _SECOND) + 63) >> 6
    if i < second_at:
        index, others_at, others_start = number(k, g, _FIRST_START) + i, second_at, number(k, g, _SECOND_START)
    else:
        index, others_at, others_start = number(k, g, _SECOND_START) + i - second_at, 0, number(k, g, _FIRST_START)
    set_cell(k, g, i, k.size[x])
    if is_fixed(k, x) and (i < second_at or number(k, g, _FIRST) == number(k, g, _SECOND)):
        assign(k, variable(k, g, others_at + k.low[x] - others_start), index)
    for w in range(words):
        place = arity(k, g) + i * words + w
        lost = cell(k, g, place) & ~window(k, x, others_start + 64 * w) if cell(k, g, place) else 0
        set_cell(k, g, place, cell(k, g, place) & ~lost)
        for j in members(lost):
            exclude(k, variable(k, g, others_at + 64 * w + j), index)
