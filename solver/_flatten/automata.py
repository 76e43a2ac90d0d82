"""Constraints that read a list from left to right: regular, mdd, lex and precedence.

Each becomes a chain of tables over (state, term, next state), on which GAC is GAC on the whole constraint if no
variable occurs twice. The automaton is made deterministic first, so that the terms decide the states.
"""

from collections import Counter, defaultdict
from itertools import chain, pairwise

import numpy as np

from solver._flatten import effort
from solver._flatten.flattener import Flattener
from solver._flatten.logic import is_binary, table, union
from solver._model import limits
from solver._model.constraints import Extension, Lex, Precedence, Regular
from solver._model.domain import Domain
from solver._model.expressions import Expression

_States = frozenset[str]
_Layer = dict[_States, dict[int, _States]]  # where each value leads from each state


def regular(flat: Flattener, c: Regular) -> None:
    layers, reached = _unroll(flat, c)
    number_of = {states: 0 for states in reached if states & c.finals}
    if not number_of:
        flat.require(0)
        return
    # Backwards, dropping the states that lead nowhere and merging those with the same future.
    after: list[Expression] = []
    for term, layer in zip(reversed(c.terms), reversed(layers), strict=True):
        futures: dict[tuple[tuple[int, int], ...], int] = {}
        earlier = {}
        for states, moves in layer.items():
            if future := tuple((a, number_of[target]) for a, target in moves.items() if target in number_of):
                earlier[states] = futures.setdefault(future, len(futures))
        before: list[Expression] = [flat.fresh(np.arange(len(futures)))] if len(futures) > 1 else []
        rows = [(state, a, target) for future, state in futures.items() for a, target in future]
        first, last = 0 if before else 1, 3 if after else 2  # a layer's only state needs no variable
        tuples = table(flat, *[row[first:last] for row in rows])
        flat.post(Extension([*before, term, *after], tuples, supports=True))
        number_of, after = earlier, before


def _unroll(flat: Flattener, c: Regular) -> tuple[list[_Layer], list[_States]]:
    """The subset construction, with a layer for each term, and the states after the last."""
    leaving = defaultdict(list)
    for source, a, target in c.transitions:
        leaving[source].append((a, target))
    known: _Layer = {}

    def moves_from(states: _States) -> dict[int, _States]:
        if states not in known:
            targets = defaultdict(set)
            for state in states:
                for a, target in leaving[state]:
                    targets[a].add(target)
            known[states] = {a: frozenset(targets[a]) for a in sorted(targets)}
        return known[states]

    layers, reached, size = [], [frozenset([c.start])], 0
    for term in c.terms:
        values = set(flat.listed(term))
        layer = {states: {a: to for a, to in moves_from(states).items() if a in values} for states in reached}
        reached = list(dict.fromkeys(target for moves in layer.values() for target in moves.values()))
        size += sum(map(len, layer.values()))
        limits.TRANSITIONS.check(size)
        effort.spend(effort.PAIR * sum(map(len, layer.values())))
        limits.ADDED_STATES.check(len(known) - len(leaving))
        layers.append(layer)
    return layers, reached


_DEEPEST = 16  # the longest comparison that is written as one nested expression
# Reads the signs of the differences between two lists.
_LEXICOGRAPHIC = [("tied", 0, "tied"), ("tied", -1, "less"), *[("less", sign, "less") for sign in (-1, 0, 1)]]


def lex(flat: Flattener, c: Lex) -> None:
    for xs, ys in pairwise(c.lists if c.operator in ("lt", "le") else c.lists[::-1]):
        may_tie = len(xs) < len(ys) or (len(xs) == len(ys) and c.operator in ("le", "ge"))
        pairs = [(x, y) for x, y in zip(xs, ys, strict=False) if x != y]
        if len(pairs) == 1:
            flat.require(("le" if may_tie else "lt", *pairs[0]))
        elif len(pairs) <= _DEEPEST and is_binary(chain(*pairs)):
            ordered: Expression = int(may_tie)
            for x, y in reversed(pairs):
                ordered = ("if", ("eq", x, y), ordered, ("lt", x, y))
            flat.require(ordered)
        else:
            signs: list[Expression] = [("sub", ("gt", x, y), ("lt", x, y)) for x, y in pairs]
            regular(flat, Regular(signs, _LEXICOGRAPHIC, "tied", frozenset(["less", "tied"] if may_tie else ["less"])))


def precedence(flat: Flattener, c: Precedence) -> None:
    """The state is how many of the values have occurred."""
    assert not isinstance(c.values, Domain), "expansions.py lists them"
    times = Counter(c.values)
    # A value that is listed twice would have to precede itself, so neither it nor any later one occurs.
    usable = next((i for i, a in enumerate(c.values) if times[a] > 1), len(c.values))
    if c.covered and min(usable, len(c.terms)) < len(c.values):
        flat.require(0)
        return
    if not c.values or not c.terms:
        return
    rank_of = {a: rank for rank, a in enumerate(c.values, 1)}
    values = np.array(union(flat, c.terms), np.int64)
    ranks = np.array([rank_of.get(a, 0) for a in values.tolist()], np.int64)
    most = min(usable, len(c.terms))
    limits.TRANSITIONS.check((most + 1) * len(values))
    effort.spend(3 * effort.VALUE * (most + 1) * len(values))
    seen, at = np.nonzero(ranks <= np.minimum(np.arange(most + 1) + 1, usable)[:, None])
    rows = np.column_stack([seen, values[at], np.maximum(seen, ranks[at])])
    state: Expression = 0
    for i, term in enumerate(c.terms[:-1], 1):
        following = flat.fresh(np.arange(min(i, most) + 1))
        flat.post(Extension([state, term, following], rows, supports=True))
        state = following
    last = rows[rows[:, 2] == len(c.values)] if c.covered else rows
    flat.post(Extension([state, c.terms[-1]], last[:, :2], supports=True))
