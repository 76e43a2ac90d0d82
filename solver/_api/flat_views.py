"""A network's larger constraints, in the plain form that other solvers take."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver._model.rules import STAR, Values
from solver._network.flat_globals import FlatGlobal, FlatSum, FlatTable
from solver._network.network import Network


def larger_constraints(network: Network) -> Iterator[FlatGlobal]:
    """Those on three or more variables, but for tables and sums that plainly forbid nothing.

    Tuples are sorted, distinct and within the domains, and so are a sum's bounds within its reach. A constraint that
    plainly allows nothing comes as a table of no supports. No domain may be empty.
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
        else:
            yield constraint


def reach(network: Network, linear: FlatSum) -> tuple[int, int]:
    """The least and the greatest sum that the domains allow."""
    terms = zip(linear.coefficients, map(network._values, linear.scope), strict=True)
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
