"""Finds cliques among the relations that imply ≠, and adds an allDifferent on each that is short of values.

A stated allDifferent is such a clique too, and gains the counting that its own weak pass lacks.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from solver._model.binaries import Indices
from solver._network.flat_globals import Clique, FlatAllDifferent
from solver._network.network import Network, as_array

_LARGE = 8
_MOST_STATED = 4096  # variables, whose values are then few enough to be bits
_MOST_WORK = 2_000_000  # candidates looked at; the cliques found by then are kept


class _Extended(NamedTuple):
    network: Network | None

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self.network._prepared.values()) if self.network else 0


def with_cliques(network: Network) -> Network:
    """It has the same solutions."""
    if "cliques" not in network._prepared:
        found = tuple(map(Clique, _scarce_cliques(network)))
        extended = replace(network, _globals=network._globals + found, _prepared={})
        network._prepared["cliques"] = _Extended(extended if found else None)
    return network._prepared["cliques"].network or network


def _is_scarce(variables: int, values: int) -> bool:
    return variables >= 3 and values <= (2 * variables if variables >= _LARGE else variables + 1)


def _scarce_cliques(network: Network) -> list[tuple[int, ...]]:
    """Of each clique, the most variables with the smallest domains that are short of values."""
    sizes, domain_of = network._sizes().tolist(), network._domain_of.tolist()
    values_of = cache(lambda kind: set(as_array(network._domains[kind]).tolist()))
    stated = (list(one.scope) for one in network._globals if isinstance(one, FlatAllDifferent))
    stated = (scope for scope in stated if len(scope) <= _MOST_STATED)
    kept: dict[tuple[int, ...], None] = {}
    for clique in chain(_cover(len(sizes), _differing_pairs(network)), stated):
        if len(clique) < 3 or 2 * len(clique) < min(map(sizes.__getitem__, clique)):
            continue
        clique.sort(key=lambda x: (sizes[x], x))
        values: set[int] = set()
        length = 0
        for place, x in enumerate(clique):
            if sizes[x] > 2 * len(clique):
                break
            if not place or domain_of[x] != domain_of[clique[place - 1]]:
                values |= values_of(domain_of[x])
            length = place + 1 if _is_scarce(place + 1, len(values)) else length
        if length:
            kept[tuple(sorted(clique[:length]))] = None
    return list(kept)


def _differing_pairs(network: Network) -> Indices:
    """Those whose relation allows no two equal values."""
    kinds = list(zip(network._relation_of.tolist(), *network._domain_of[network._pairs].T.tolist(), strict=True))
    diagonals, differs = {}, {}
    for relation, dx, dy in set(kinds):
        if (dx, dy) not in diagonals:
            _, a, b = np.intersect1d(as_array(network._domains[dx]), as_array(network._domains[dy]), True, True)
            diagonals[dx, dy] = (a, b >> 3), 1 << (b & 7)
        cells, bits = diagonals[dx, dy]
        differs[relation, dx, dy] = not (network._relations[relation].rows[cells] & bits).any()
    return network._pairs[np.fromiter(map(differs.__getitem__, kinds), np.bool_, len(kinds))]


def _cover(n: int, edges: Indices) -> Iterator[list[int]]:
    """Grow a clique from each edge that none covers yet, by degree. Inside, a vertex is its place in that order."""
    degrees = np.bincount(edges.ravel(), minlength=n)
    by_degree = np.argsort(-degrees, kind="stable")
    ends = np.argsort(by_degree)[edges]
    others = ends[:, ::-1].ravel()[np.argsort(ends.ravel())].tolist()
    neighbours = [set(others[start:end]) for start, end in pairwise([0, *np.cumsum(degrees[by_degree]).tolist()])]
    uncovered, variables, work = list(map(set, neighbours)), by_degree.tolist(), 0
    for x in range(n):
        for y in sorted(uncovered[x]):
            if y not in uncovered[x]:
                continue
            clique, candidates = [x, y], neighbours[x] & neighbours[y]
            work += len(neighbours[y])
            while candidates:
                work += len(candidates)
                clique.append(z := min(candidates))
                candidates &= neighbours[z]
            for member in clique:
                uncovered[member].difference_update(clique)
            yield [variables[member] for member in clique]
            if work > _MOST_WORK:
                return
