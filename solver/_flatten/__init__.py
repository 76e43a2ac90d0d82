"""Turns stated constraints into binary ones, auxiliary variables and the four primitives that the search propagates.

Every auxiliary variable is a function of the source's variables, so the number of solutions does not change.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from solver._flatten import all_different, element, extension, intension, linear
from solver._flatten.binary_network import apply_unary, compile_network
from solver._flatten.decompositions import DECOMPOSITIONS
from solver._flatten.flattener import Flattener
from solver._flatten.terms import HUGE
from solver._model import constraints as stated
from solver._model import limits
from solver._model.expressions import substitute
from solver._model.rules import Formula
from solver._network.network import Given, Network

_DIRECT: dict[type, Callable[[Flattener, Any], None]] = {
    stated.Intension: intension.flatten,
    stated.Extension: extension.flatten,
    stated.AllDifferent: all_different.flatten,
    stated.Sum: linear.flatten,
    stated.Element: element.flatten,
}
_FLATTENINGS = {**DECOMPOSITIONS, **_DIRECT}
_TAGS: dict[type, str] = {stated.DifferentLists: "allDifferent", stated.ChannelValue: "channel"}
_CALLS_PER_LEVEL = 20


def flatten(numbers: dict[str, int], given: Given, decomposed: set[str]) -> Network:
    domains, consistent = apply_unary(given)
    if not (consistent and all(len(domain) for domain in domains)):
        return compile_network(list(numbers), given, tuple(sorted(decomposed)))
    flat = Flattener(numbers, domains, _FLATTENINGS, intension.define)
    kinds = set(decomposed)
    with _room_for_nesting():
        _adopt_binaries(flat, given)
        for constraint in given.stated:
            before = len(flat.domains)
            flat.post(constraint)
            if _was_decomposed(constraint, grew=len(flat.domains) > before):
                kinds.add(_tag(constraint))
    searched = given._replace(domains=flat.domains, rules=list(flat.binaries.rules), constraints=flat.binaries.rows())
    network = compile_network(list(numbers), searched, tuple(sorted(kinds)))
    return replace(network, _given=given, _globals=() if network._contradictory else tuple(flat.flat_globals))


def _adopt_binaries(flat: Flattener, given: Given) -> None:
    """Keep the binary constraints, but for those whose table would be huge and which sums can express."""
    flat.binaries.rules.update({rule: number for number, rule in enumerate(given.rules)})
    rows = given.constraints[given.constraints[:, 0] != given.constraints[:, 1]]
    sizes, names = np.array([len(domain) for domain in flat.domains], np.int64), list(flat.numbers)
    kept = np.ones(len(rows), np.bool_)
    for c in np.flatnonzero(sizes[rows[:, 0]] * sizes[rows[:, 1]] > HUGE):
        x, y, number = rows[c]
        if isinstance(rule := given.rules[number], Formula) and intension.splits_into_sums(rule.expression):
            kept[c] = False
            flat.require(substitute(rule.expression, {"x": names[x], "y": names[y]}.__getitem__))
    flat.binaries.extend(rows[kept])


def _was_decomposed(constraint: stated.Constraint, *, grew: bool) -> bool:
    if isinstance(constraint, stated.AllDifferent):
        return bool(constraint.excepted)
    return grew if isinstance(constraint, stated.Intension) else type(constraint) not in _DIRECT


def _tag(constraint: stated.Constraint) -> str:
    if isinstance(constraint, stated.Extremum):
        return "maximum" if constraint.is_maximum else "minimum"
    name = type(constraint).__name__
    return _TAGS.get(type(constraint), name[0].lower() + name[1:])


@contextmanager
def _room_for_nesting() -> Iterator[None]:
    """Splitting an expression takes several calls for each of its levels."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + _CALLS_PER_LEVEL * limits.NESTING.most)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
