"""A network as it is searched, in plain forms."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from solver._api.solve import all_solutions
from solver._check import solutions as checker
from solver._flatten.binary_network import tabulated_network
from solver._model import limits
from solver._model.draft import Draft
from solver._model.rules import STAR, Values
from solver._network.flat_globals import Flat, FlatGlobal, FlatSum, FlatTable
from solver._network.network import Network, as_array


class PairTable(NamedTuple):
    """The shorter of a constraint's supports and its conflicts."""

    are_supports: bool
    pairs: list[list[int]] | None  # None for ≠


def is_contradictory(network: Network) -> bool:
    """Whether a domain is empty, or a constraint on no variable is false."""
    return network._contradictory


def variable_count(network: Network) -> int:
    """With the auxiliary ones, which are numbered after those that have names."""
    return len(network._domain_of)


def values_of(network: Network, x: int) -> list[int]:
    """Of the variable with this number, in ascending order. A symbol is its number, as in `as_xcsp3`."""
    return list(network._values(x).tolist())


def symbols_of(network: Network, x: int) -> dict[str, int]:
    """The number of each symbol in the declared domain of the variable with this number; empty if it takes integers."""
    return network._model.symbols_of(x) if x < len(network.names) else {}


def pair_tables(network: Network) -> Iterator[tuple[int, int, PairTable]]:
    """Each binary constraint, after the numbers of its two variables."""

    @cache
    def table(relation: int, dx: int, dy: int) -> PairTable:
        if network._is_different(relation, dx, dy):
            return PairTable(False, None)
        matrix = network._relations[relation].matrix()
        xs, ys = as_array(network._domains[dx]), as_array(network._domains[dy])
        are_supports = bool(2 * matrix.sum() <= matrix.size)
        rows, columns = np.nonzero(matrix if are_supports else ~matrix)
        return PairTable(are_supports, np.column_stack([xs[rows], ys[columns]]).tolist())

    for (x, y), relation in zip(network._pairs.tolist(), network._relation_of.tolist(), strict=True):
        yield x, y, table(relation, int(network._domain_of[x]), int(network._domain_of[y]))


def check(network: Network, solutions: Values) -> None:
    """Raise `WrongSolutionError` unless each row, a value for every variable, is a solution.

    Any further columns, of auxiliary variables, are ignored.
    """
    checker.check(network._model, solutions)


def global_constraints(network: Network) -> Iterator[FlatGlobal]:
    """Those that are no binary table, but for tables and sums that plainly forbid nothing.

    Tuples are sorted, distinct and within the domains, and so are a sum's bounds within its reach. A constraint that
    plainly allows nothing comes as a table of no supports. No domain may be empty.

    Each is a table, an allDifferent, a sum or an element. One of any other kind comes as the table of its solutions,
    and raises `UnsupportedError` if those are too many.
    """
    tables = _Tables(network)
    for constraint in network._globals:
        if isinstance(constraint, FlatTable):
            tuples = tables.within_domains(constraint)
            if len(tuples) or constraint.supports:
                yield replace(constraint, tuples=tuples)
        elif isinstance(constraint, FlatSum):
            least, most = reach(network, constraint)
            low, high = max(least, constraint.low), min(most, constraint.high)
            if low > high:
                yield FlatTable(constraint.scope, np.empty((0, len(constraint.scope)), np.int64), supports=True)
            elif (low, high) != (least, most):
                yield replace(constraint, low=low, high=high)
        elif isinstance(constraint, Flat):
            yield _as_table(network, constraint)
        else:
            yield constraint


def _as_table(network: Network, constraint: Flat) -> FlatTable:
    scope, draft = tuple(dict.fromkeys(constraint.scope)), Draft()
    alone = replace(
        tabulated_network(
            draft.model(), [network._domains[network._domain_of[x]] for x in scope], draft.binaries, set()
        ),
        _globals=(constraint._replace(scope=tuple(map(scope.index, constraint.scope))),),
        _is_mixed=True,
    )
    return FlatTable(scope, np.unique(all_solutions(alone, limits.LISTED_SOLUTIONS), axis=0), supports=True)


def reach(network: Network, linear: FlatSum) -> tuple[int, int]:
    """The least and the greatest sum that the domains allow."""
    terms = zip(linear.coefficients, (network._domains[d] for d in network._domain_of[list(linear.scope)]), strict=True)
    ends = [(coefficient * int(values[0]), coefficient * int(values[-1])) for coefficient, values in terms]
    return sum(map(min, ends)), sum(map(max, ends))


class _Tables:
    """Constraints that keep the same rows of one array go on sharing one."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._by_domains: dict[tuple[int, bytes], Values] = {}
        self._by_rows: dict[tuple[int, bytes], Values] = {}

    def within_domains(self, table: FlatTable) -> Values:
        key = id(table.tuples), self._network._domain_of[list(table.scope)].tobytes()
        if key not in self._by_domains:
            kept = np.ones(len(table.tuples), np.bool_)
            for x, column in zip(table.scope, table.tuples.T, strict=True):
                kept &= (column == STAR) | np.isin(column, self._network._values(x))
            if (rows := (id(table.tuples), np.packbits(kept).tobytes())) not in self._by_rows:
                self._by_rows[rows] = np.unique(table.tuples[kept], axis=0)
            self._by_domains[key] = self._by_rows[rows]
        return self._by_domains[key]
