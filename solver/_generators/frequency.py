"""Frequency assignment, with the two kinds of constraint of the RLFAP series."""

from itertools import combinations, product

import numpy as np

from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._model.domain import Domain
from solver._model.draft import Draft

_STEP = 14


@needs(
    lambda frequencies, separation: min(frequencies, separation) >= 1, "frequencies and separation must be 1 or more"
)
@needs(lambda sites: sites == 0 or sites >= 4, "sites must be 4 or more")
def frequency(*, links: int, frequencies: int = 18, sites: int = 0, separation: int = 4, seed: int = 0) -> Draft:
    """Duplex links between sites on a ring, a quarter as many as links unless given.

    A link's two ends lie exactly one band apart, and each band has `frequencies` channels. Ends at one site lie more
    than 1 to `separation` channels apart, and a quarter of those at neighbouring sites must differ.
    """
    sites = sites or max(4, links // 4)
    chance, draft = Chance(seed), Draft()
    draft.expect(3 * links**2 // sites)
    band = _STEP * (frequencies + separation)
    channels = _STEP * np.arange(frequencies, dtype=np.int64)
    values = Domain.of([*channels, *(band + channels)])
    ends: list[list[int]] = [[] for _ in range(sites)]
    for link in range(links):
        x, y = (draft.variable(f"x{2 * link + end}", values) for end in (0, 1))
        site = link % sites
        ends[site].append(x)
        ends[(site + 1 + chance.below(3)) % sites].append(y)
        draft.post(draft.formula(("eq", ("dist", "x", "y"), band)), x, y)
    for site, here in enumerate(ends):
        for x, y in combinations(here, 2):
            draft.post(draft.formula(("gt", ("dist", "x", "y"), _STEP * (1 + chance.below(separation)))), x, y)
        for x, y in product(here, ends[site - 1]):
            if not chance.below(4):
                draft.post(draft.formula(("gt", ("dist", "x", "y"), 0)), x, y)
    return draft
