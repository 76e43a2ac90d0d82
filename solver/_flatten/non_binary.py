"""Flattens the constraints that are not binary, with auxiliary variables where it takes them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from solver._flatten import all_different, element, extension, intension, linear
from solver._flatten.binary_network import tabulated_network
from solver._flatten.decompositions import DECOMPOSITIONS
from solver._flatten.expansions import Expansion
from solver._flatten.flattener import Flattener
from solver._flatten.terms import HUGE
from solver._model import limits
from solver._model.binaries import Binaries
from solver._model.constraints import AllDifferent, Constraint, Element, Extension, Intension, Sum
from solver._model.expressions import substitute
from solver._model.model import Model
from solver._model.rules import Formula, Values
from solver._network.network import Network

_DIRECT: dict[type, Callable[[Flattener, Any], None]] = {
    Intension: intension.flatten,
    Extension: extension.flatten,
    AllDifferent: all_different.flatten,
    Sum: linear.flatten,
    Element: element.flatten,
}
_FLATTENINGS = {**DECOMPOSITIONS, **_DIRECT}
_CALLS_PER_LEVEL = 20


def non_binary_network(model: Model, domains: list[Values], expansion: Expansion) -> Network:
    """The domains are those that the unary constraints leave, and none is empty."""
    flat = Flattener(model.numbers, domains, _FLATTENINGS, intension.define)
    decomposed = set(expansion.decomposed)
    with _room_for_nesting():
        _adopt_binaries(flat, expansion.binaries)
        for constraint, origin in expansion.others:
            before = len(flat.domains)
            with model.locating(origin):
                flat.post(constraint)
            if _was_decomposed(constraint, grew=len(flat.domains) > before):
                decomposed.add(constraint.tag)
    network = tabulated_network(model, flat.domains, flat.binaries, decomposed)
    return network if network._contradictory else replace(network, _globals=tuple(flat.flat_globals))


def _adopt_binaries(flat: Flattener, binaries: Binaries) -> None:
    """Keep the binary constraints, but for those whose table would be huge and which sums can express."""
    flat.binaries.rules.update(binaries.rules)
    rows, rules = binaries.rows(), list(binaries.rules)
    rows = rows[rows[:, 0] != rows[:, 1]]
    sizes, names = np.array([len(domain) for domain in flat.domains], np.int64), list(flat.numbers)
    kept = np.ones(len(rows), np.bool_)
    for c in np.flatnonzero(sizes[rows[:, 0]] * sizes[rows[:, 1]] > HUGE):
        x, y, number = rows[c]
        if isinstance(rule := rules[number], Formula) and intension.splits_into_sums(rule.expression):
            kept[c] = False
            flat.require(substitute(rule.expression, {"x": names[x], "y": names[y]}.__getitem__))
    flat.binaries.extend(rows[kept])


def _was_decomposed(constraint: Constraint, *, grew: bool) -> bool:
    if isinstance(constraint, AllDifferent):
        return bool(constraint.excepted)
    return grew if isinstance(constraint, Intension) else type(constraint) not in _DIRECT


@contextmanager
def _room_for_nesting() -> Iterator[None]:
    """Splitting an expression takes several calls for each of its levels."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + _CALLS_PER_LEVEL * limits.NESTING.most)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
