"""Subgraph isomorphism between random graphs."""

from itertools import combinations
from math import comb

import numpy as np

from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._model.draft import Draft
from solver._model.rules import DIFFERENT, Table


@needs(lambda pattern, target: 1 <= pattern <= target <= 1000, "it takes 1 <= pattern <= target <= 1000")
def subgraph(*, pattern: int, target: int, pattern_density: float, target_density: float, seed: int = 0) -> Draft:
    """A variable for each vertex of the pattern: its image in the target. Edges go to edges."""
    chance = Chance(seed)
    wanted = set(chance.pairs(pattern, round(pattern_density * comb(pattern, 2))))
    edges = np.array(chance.pairs(target, round(target_density * comb(target, 2))), np.int64).reshape(-1, 2)
    draft, adjacent = Draft(), Table(np.concatenate([edges, edges[:, ::-1]]), supports=True)
    draft.variables(pattern, target)
    for pair in combinations(range(pattern), 2):
        draft.post(adjacent if pair in wanted else DIFFERENT, *pair)
    return draft
