"""Networks whose relations are drawn at random. Tightness is the share of pairs that a constraint forbids."""

from itertools import combinations
from math import log

import numpy as np

from solver._generators.chance import Chance
from solver._generators.conditions import needs, require
from solver._model.draft import Draft
from solver._model.rules import Table

_MOST_DRAWS = 100_000_000
_GRID = 2**30


@needs(lambda variables: variables >= 2, "variables must be 2 or more")
def model_rb(*, variables: int, values: int = 0, constraints: int = 0, tightness: float = 0.25, seed: int = 0) -> Draft:
    """Model RB, forced to have a solution. 0 values or constraints take the frb series' n^0.8 and 2.78 n ln n."""
    values = values or round(variables**0.8)
    constraints = constraints or round(0.8 / -log(0.75) * variables * log(variables))
    draft, chance = _start(variables, values, constraints, tightness), Chance(seed)
    require(round(tightness * values**2) < values**2, "at this tightness no pair is left for the solution")
    hidden = [chance.below(values) for _ in range(variables)]
    for _ in range(constraints):
        x, y = chance.sample(variables, 2)
        draft.post(_conflicts(chance, values, tightness, spared=hidden[x] * values + hidden[y]), x, y)
    return draft


@needs(lambda values: values >= 1, "values must be 1 or more")
def model_b(*, variables: int, values: int, density: float, tightness: float, seed: int = 0) -> Draft:
    """Model B: exactly that share of the pairs of variables is constrained. It may have no solution."""
    constraints = round(density * variables * (variables - 1) / 2)
    draft, chance = _start(variables, values, constraints, tightness), Chance(seed)
    for x, y in chance.pairs(variables, constraints):
        draft.post(_conflicts(chance, values, tightness), x, y)
    return draft


@needs(lambda variables: variables <= 3000, "variables must be at most 3000")
@needs(lambda values: values >= 1, "values must be 1 or more")
def geometric(
    *, variables: int = 50, values: int = 20, distance: float = 0.4, tightness: float = 0.29, seed: int = 0
) -> Draft:
    """Variables at random points of the unit square, constrained where they lie within the distance."""
    chance, reach = Chance(seed), round(distance * _GRID)
    points = [(chance.below(_GRID), chance.below(_GRID)) for _ in range(variables)]
    near = [
        (x, y)
        for (x, (east, north)), (y, (east2, north2)) in combinations(enumerate(points), 2)
        if (east - east2) ** 2 + (north - north2) ** 2 <= reach**2
    ]
    draft = _start(variables, values, len(near), tightness)
    for x, y in near:
        draft.post(_conflicts(chance, values, tightness), x, y)
    return draft


@needs(
    lambda links, variables, satellite_size: links <= variables * satellite_size,
    "there are more links than pairs to link",
)
@needs(lambda values: values >= 1, "values must be 1 or more")
def composed(
    *,
    variables: int = 25,
    satellites: int = 10,
    links: int = 20,
    satellite_size: int = 8,
    values: int = 10,
    tightness: float = 0.5,
    seed: int = 0,
) -> Draft:
    """A loose main part, and tight satellites that are each tied to it by very loose links."""
    main, inner = (
        round(0.65 * variables * (variables - 1) / 2),
        round(0.786 * satellite_size * (satellite_size - 1) / 2),
    )
    draft = _start(variables + satellites * satellite_size, values, main + satellites * (inner + links), 0.5)
    chance = Chance(seed)
    for x, y in chance.pairs(variables, main):
        draft.post(_conflicts(chance, values, 0.15), x, y)
    for first in (variables + satellite * satellite_size for satellite in range(satellites)):
        for x, y in chance.pairs(satellite_size, inner):
            draft.post(_conflicts(chance, values, tightness), first + x, first + y)
        for link in chance.sample(variables * satellite_size, links):
            draft.post(_conflicts(chance, values, 0.05), link // satellite_size, first + link % satellite_size)
    return draft


def _start(variables: int, values: int, constraints: int, tightness: float) -> Draft:
    require(constraints * tightness * values**2 <= _MOST_DRAWS, f"it would draw more than {_MOST_DRAWS:,} conflicts")
    draft = Draft()
    draft.expect(constraints)
    draft.variables(variables, values)
    return draft


def _conflicts(chance: Chance, values: int, tightness: float, spared: int | None = None) -> Table:
    codes = np.array(chance.sample(values**2 - (spared is not None), round(tightness * values**2)), np.int64)
    if spared is not None:
        codes += codes >= spared
    return Table(np.column_stack(np.divmod(codes, values)), supports=False)
