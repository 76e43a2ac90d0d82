"""Finds cliques of ≠ for the kernel to count over."""

from itertools import pairwise

import numpy as np

from solver._engine.prepare import Prepared


def greedy_cover(prepared: Prepared) -> list[list[int]]:
    """Grow a clique from each edge that none covers yet, by degree. Keep those that need nearly all their values."""
    arcs_at, target = (prepared.block.arrays[name].tolist() for name in ("arcs_at", "target"))
    neighbours = [set(target[start:end]) for start, end in pairwise(arcs_at)]
    uncovered = [set(others) for others in neighbours]
    by_degree = sorted(range(len(neighbours)), key=lambda x: -len(neighbours[x]))
    rank = {x: place for place, x in enumerate(by_degree)}.__getitem__
    domains, cliques = prepared.domain.view(np.uint64).tolist(), []
    for x in by_degree:
        for y in sorted(uncovered[x], key=rank):
            if y not in uncovered[x]:
                continue
            clique, values, candidates = [x, y], domains[x] | domains[y], neighbours[x] & neighbours[y]
            while candidates:
                clique.append(z := min(candidates, key=rank))
                values |= domains[z]
                candidates &= neighbours[z]
            for member in clique:
                uncovered[member].difference_update(clique)
            if len(clique) >= max(3, values.bit_count() - 1):
                cliques.append(clique)
    return cliques
