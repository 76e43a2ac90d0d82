"""Flattens a model that is not binary as it stands, with auxiliary variables where it takes them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import Any

from solver._flatten import comparing, element, extension, intension, linear, literals, logic, pairs
from solver._flatten.binary_network import tabulated_network
from solver._flatten.expansions import Expansion
from solver._flatten.flattener import Flattener, Steps
from solver._model import constraints, limits
from solver._model.binaries import NOBODY, Binaries
from solver._model.domain import Domain
from solver._model.expressions import substitute
from solver._model.mentions import terms_in
from solver._model.model import Model
from solver._model.rules import Formula, Ranges, Rule
from solver._network.kinds import KINDS
from solver._network.network import Network

_Post = Callable[[Flattener, Any], None]
# For the constraints that no propagator's module takes as they are stated.
_FLATTENINGS: dict[type, _Post] = {
    constraints.Intension: intension.flatten,
    constraints.Extension: extension.flatten,
    constraints.Sum: linear.flatten,
    constraints.Element: element.flatten,
    constraints.Clause: logic.clause,
    constraints.ChannelValue: logic.channel_value,
    constraints.AllEqual: comparing.all_equal,
}
_KIND_OF = {stated: kind for kind, takes in KINDS.items() for stated in takes}
_CALLS_PER_LEVEL = 20


def non_binary_network(model: Model, expansion: Expansion, post_of: Callable[[str], _Post]) -> Network:
    steps = Steps(partial(_post, cache(post_of)), intension.define, literals.literal)
    flat = Flattener(model.numbers, model.domains, steps)
    flat.decomposed |= expansion.decomposed
    with _room_for_nesting():
        _adopt_binaries(flat, expansion.binaries)
        for constraint, origin in expansion.others:
            before = len(flat.domains)
            with model.locating(origin):
                flat.post(constraint)
            if isinstance(constraint, constraints.Intension) and len(flat.domains) > before:
                flat.decomposed.add(constraint.tag)
    network = tabulated_network(model, flat.domains, flat.binaries, flat.decomposed)
    return replace(network, _globals=() if network._contradictory else tuple(flat.flat_globals), _is_mixed=True)


def _post(post_of: Callable[[str], _Post], flat: Flattener, c: constraints.Constraint) -> None:
    if not isinstance(c, constraints.Intension | constraints.Sum | constraints.Extension):
        # A term that divides by zero breaks the constraint, even if its flattening has no use for that term.
        for term in filter(flat.is_partial, terms_in(c)):
            flat.variable(term)
    (_FLATTENINGS.get(type(c)) or post_of(_KIND_OF[type(c).__name__]))(flat, c)


def _adopt_binaries(flat: Flattener, binaries: Binaries) -> None:
    """The unary constraints come first, since they decide which of the others are narrow enough for a table."""
    rows, rules, names = binaries.rows(), list(binaries.rules), list(flat.numbers)
    is_unary = rows[:, 0] == rows[:, 1]
    for x, y, rule in [*rows[is_unary].tolist(), *rows[~is_unary].tolist()]:
        if x == NOBODY or (x != y and len(flat.domains[x]) * len(flat.domains[y]) <= pairs.FEW):
            flat.binaries.post(rules[rule], x, y)
        else:
            _post_rule(flat, rules[rule], names[x], names[y])


def _post_rule(flat: Flattener, rule: Rule, x: str, y: str) -> None:
    if isinstance(rule, Formula):
        flat.require(substitute(rule.expression, {"x": x, "y": y}.__getitem__))
    elif isinstance(rule, Ranges):
        flat.confine(x, Domain(rule.intervals), is_inside=rule.supports)
    else:
        flat.post(constraints.Extension([x, y], rule.pairs, rule.supports))


@contextmanager
def _room_for_nesting() -> Iterator[None]:
    """Splitting an expression takes several calls for each of its levels."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + _CALLS_PER_LEVEL * limits.NESTING.most)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
