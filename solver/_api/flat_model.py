"""A network as a model again, so that it can be written for a solver that takes little but tables."""

import numpy as np

from solver._api.flat_views import PairTable, global_constraints, pair_tables, reach
from solver._flatten.terms import as_domain
from solver._model.constraints import AllDifferent, Condition, Constraint, Element, Extension, Sum
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.model import Model
from solver._model.rules import DIFFERENT, Rule, Table, Values
from solver._network.flat_globals import Flat, FlatAllDifferent, FlatElement, FlatGlobal, FlatSum, FlatTable
from solver._network.network import Network
from solver._writer import written
from solver._writer.spelling import free_prefix, own_names


def as_xcsp3(network: Network) -> str:
    """The network as it is searched: unary constraints applied, one constraint for a pair, and symbols as numbers.

    Binary constraints are tables, or ≠ as an expression. The others are tables, allDifferent, sums and element. A
    network that has other global constraints is written as its source states it.
    """
    return written(_as_model(network)).text


def written_names(network: Network) -> list[str]:
    """The variables' own names if all are plainly valid in XCSP3, and otherwise x0, x1, ... Auxiliary ones follow."""
    return written(_as_model(network)).names


def _as_model(network: Network) -> Model:
    if any(isinstance(one, Flat) for one in network._globals):
        return network._model
    draft, names = Draft(), own_names(network._model)
    prefix = free_prefix(names)
    names += [f"{prefix}{number}" for number in range(network._auxiliary)]
    domains = [Domain.of(()) if network._contradictory else as_domain(values) for values in network._domains]
    for name, kind in zip(names, network._domain_of.tolist(), strict=True):
        draft.variable(name, domains[kind])
    if network._contradictory:
        draft.state(Extension([0], np.zeros((0, 1), np.int64), supports=True))
        return draft.model()
    rules: dict[int, Rule] = {}
    for x, y, table in pair_tables(network):
        if id(table) not in rules:
            rules[id(table)] = _rule(table, network._values(x), network._values(y))
        draft.post(rules[id(table)], x, y)
    for constraint in global_constraints(network):
        for part in _as_constraints(network, constraint, [names[x] for x in constraint.scope]):
            draft.state(part)
    return draft.model()


def _rule(table: PairTable, xs: Values, ys: Values) -> Rule:
    """A table with no tuple is turned round, since it is still a constraint with a weight."""
    if table.pairs is None:
        return DIFFERENT
    pairs = table.pairs or [[a, b] for a in xs.tolist() for b in ys.tolist()]
    return Table(np.array(pairs, np.int64), table.are_supports == bool(table.pairs))


def _as_constraints(network: Network, c: FlatGlobal, scope: list[str]) -> list[Constraint]:
    if isinstance(c, FlatTable):
        return [Extension(scope, c.tuples, c.supports)]
    if isinstance(c, FlatElement):
        return [Element(scope[2:], scope[:1], [c.start], [len(scope) - 2], Condition("eq", scope[1]))]
    if isinstance(c, FlatSum):
        least, most = reach(network, c)
        limits = [("ge", c.low)] * (c.low > least) + [("le", c.high)] * (c.high < most)
        return [
            Sum(scope, c.coefficients, Condition(*limit)) for limit in ([("eq", c.low)] if c.low == c.high else limits)
        ]
    assert isinstance(c, FlatAllDifferent)
    return [AllDifferent(scope)]
