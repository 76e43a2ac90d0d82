"""A binary constraint on a domain of several words, to arc consistency. It has no strong pass.

Its numbers are, for each of its two variables, where that one's rows start and the most conflicts that a row has. The
rows follow. Its cells are the sizes last seen, and its memory the word where each value last found a support.
"""

import numpy as np

from solver._compiler.language import compiled, implements, not_inlined
from solver._compiler.language.bits import bit, members
from solver._engine.core.bounds import is_fixed, keep
from solver._engine.core.values import position_of
from solver._engine.inputs.constraint_layout import CONSTANT, ON_VALUE, Given, Layout
from solver._engine.inputs.domain_layout import Ints
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    cell,
    number,
    recall,
    remember,
    set_cell,
    variable,
    weak_pass,
)
from solver._network.flat_globals import FlatPair
from solver._network.network import Relation

_FEW = 32  # with so few values on the other side, their rows are joined


def lay_out(c: FlatPair, given: Given) -> Layout:
    numbers = given.once(("pair", c.relation), (), lambda: _numbers(given.network._relations[c.relation]))
    x, y = (given.size[one] for one in c.scope)
    residues = np.zeros(x * (y > 64) + y * (x > 64), np.int64)
    return Layout(ON_VALUE, CONSTANT, numbers, (0, 0), residues, holes=c.scope, needs_holes=True)


def _numbers(relation: Relation) -> Ints:
    head: list[int] = []
    tables: list[Ints] = []
    for side in (relation, relation.transposed()):
        rows = np.zeros((len(side.rows), -(-side.columns // 64) * 8), np.uint8)
        rows[:, : side.rows.shape[1]] = side.rows
        head += [4 + sum(map(len, tables)), side.columns - int(np.bitwise_count(rows).sum(axis=1).min())]
        tables.append(rows.view(np.int64).ravel())
    return np.concatenate([head, *tables])


@implements(weak_pass)
def filter_pair(k: Globals, g: int) -> int:
    x, y = variable(k, g, 0), variable(k, g, 1)
    has_x_changed = k.size[x] != cell(k, g, 0)
    if k.size[y] != cell(k, g, 1):
        _revise(k, g, 0)
    if has_x_changed:
        _revise(k, g, 1)
    set_cell(k, g, 0, k.size[x])
    set_cell(k, g, 1, k.size[y])
    return ENTAILED if is_fixed(k, x) or is_fixed(k, y) else SETTLED


@not_inlined
def _revise(k: Globals, g: int, side: int) -> None:
    x, y = variable(k, g, side), variable(k, g, 1 - side)
    if k.size[y] > number(k, g, 2 * side + 1):
        return
    for i in range(position_of(k, x, k.low[x]) >> 6, (position_of(k, x, k.high[x]) >> 6) + 1):
        pending = k.domain[k.domain_at[x] + i]
        if k.size[y] <= _FEW and k.width[y] == 1:
            for b in members(k.domain[y] if pending else 0):
                pending &= ~number(k, g, number(k, g, 2 - 2 * side) + b * k.width[x] + i)
        elif pending:
            for a in members(pending):
                pending &= ~bit(a) if _has_support(k, g, side, 64 * i + a) else -1
        keep(k, x, i, ~pending)


@compiled
def _has_support(k: Globals, g: int, side: int, a: int) -> bool:
    x, y = variable(k, g, side), variable(k, g, 1 - side)
    width, at = k.width[y], k.domain_at[y]
    row = number(k, g, 2 * side) + a * width
    if width == 1:
        return k.domain[at] & number(k, g, row) != 0
    hint = a + (k.initial_size[y] if side and k.width[x] > 1 else 0)
    if k.domain[at + recall(k, g, hint)] & number(k, g, row + recall(k, g, hint)):
        return True
    for j in range(position_of(k, y, k.low[y]) >> 6, (position_of(k, y, k.high[y]) >> 6) + 1):
        if k.domain[at + j] & number(k, g, row + j):
            remember(k, g, hint, j)
            return True
    return False
