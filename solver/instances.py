"""For programs that handle instances: their files and generators, and handing a network to another solver."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from solver._api.describe import describe
from solver._api.flat_views import larger_constraints
from solver._check.solutions import check
from solver._errors import WrongSolutionError
from solver._formats import content_hash, parts
from solver._formats.source import read_text
from solver._formats.xcsp3_writer import as_xcsp3, written_names
from solver._generators import GENERATORS, RANDOM, completed
from solver._model.limits import FILE_BYTES
from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatSum, FlatTable
from solver._network.network import Network

__all__ = [
    "FILE_BYTES",
    "GENERATORS",
    "RANDOM",
    "STAR",
    "Distinct",
    "Linear",
    "Lookup",
    "PairTable",
    "TableOf",
    "WrongSolutionError",
    "as_xcsp3",
    "check",
    "completed",
    "content_hash",
    "describe",
    "forget_prepared",
    "is_contradictory",
    "larger_constraints",
    "object_bytes",
    "pair_tables",
    "parts",
    "prepared_bytes",
    "read_text",
    "symbols_of",
    "values_of",
    "variable_count",
    "written_names",
]

Distinct = FlatAllDifferent
Linear = FlatSum
Lookup = FlatElement
TableOf = FlatTable

_OBJECT_BYTES = 500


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
    given = network._given
    return {given.symbols[a]: a for a in given.domains[x].tolist()} if x in given.symbolic else {}


def pair_tables(network: Network) -> Iterator[tuple[int, int, PairTable]]:
    """Each binary constraint, after the numbers of its two variables."""

    @cache
    def table(relation: int, dx: int, dy: int) -> PairTable:
        if network._is_different(relation, dx, dy):
            return PairTable(False, None)
        matrix, xs, ys = network._relations[relation].matrix(), network._domains[dx], network._domains[dy]
        are_supports = bool(2 * matrix.sum() <= matrix.size)
        rows, columns = np.nonzero(matrix if are_supports else ~matrix)
        return PairTable(are_supports, np.column_stack([xs[rows], ys[columns]]).tolist())

    for (x, y), relation in zip(network._pairs.tolist(), network._relation_of.tolist(), strict=True):
        yield x, y, table(relation, int(network._domain_of[x]), int(network._domain_of[y]))


def object_bytes(network: Network) -> int:
    """Roughly what a network takes beyond the size of its pickle: each larger constraint is several Python objects."""
    return _OBJECT_BYTES * (len(network._globals) + len(network._given.stated))


def prepared_bytes(network: Network) -> int:
    """The memory that earlier searches have left with a network, for the next."""
    return sum(prepared.nbytes for prepared in network._prepared.values())


def forget_prepared(network: Network) -> None:
    """Free that memory, so that the next search sets up from scratch."""
    network._prepared.clear()
