"""Latin squares to complete. A filled cell is a variable with one value, as in the published series."""

from collections import Counter
from itertools import combinations, product

from solver._generators.chance import Chance
from solver._generators.conditions import needs, require
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.rules import DIFFERENT


@needs(lambda order: 1 <= order <= 100, "order must be from 1 to 100")
@needs(lambda order, holes: holes <= order**2, "the square has no room for that many holes")
def completion(*, order: int, holes: int, seed: int = 0) -> Draft:
    """Cells filled at random without a clash; it may have no solution."""
    chance = Chance(seed)
    rows: list[set[int]] = [set() for _ in range(order)]
    columns: list[set[int]] = [set() for _ in range(order)]
    filled: dict[int, int] = {}
    for cell in chance.sample(order**2, order**2):
        row, column = rows[cell // order], columns[cell % order]
        open_values = [a for a in range(order) if a not in row and a not in column]
        if open_values and len(filled) < order**2 - holes:
            filled[cell] = chance.pick(open_values)
            row.add(filled[cell])
            column.add(filled[cell])
    require(len(filled) == order**2 - holes, "random filling got stuck; leave more holes, or use qwh")
    return _square(order, filled)


@needs(lambda order: 1 <= order <= 100, "order must be from 1 to 100")
@needs(lambda order, holes: holes <= order**2, "the square has no room for that many holes")
def with_holes(*, order: int, holes: int, seed: int = 0) -> Draft:
    """Holes punched into a random Latin square; it has a solution."""
    chance = Chance(seed)
    square = _latin_square(order, chance)
    return _square(order, {cell: square[cell] for cell in chance.sample(order**2, order**2 - holes)})


def _latin_square(order: int, chance: Chance) -> dict[int, int]:
    """By Jacobson and Matthews' random walk on the incidence cube, where one entry may be -1 between squares."""
    cube = Counter((r, c, (r + c) % order) for r, c in product(range(order), repeat=2))
    improper, moves = None, order**3 if order > 1 else 0
    while moves > 0 or improper:
        r, c, s = improper or (chance.below(order), chance.below(order), chance.below(order))
        if cube[r, c, s] > 0:
            continue
        r2 = chance.pick([i for i in range(order) if cube.get((i, c, s)) == 1])
        c2 = chance.pick([i for i in range(order) if cube.get((r, i, s)) == 1])
        s2 = chance.pick([i for i in range(order) if cube.get((r, c, i)) == 1])
        cube.update([(r, c, s), (r, c2, s2), (r2, c, s2), (r2, c2, s)])
        cube.subtract([(r2, c, s), (r, c2, s), (r, c, s2), (r2, c2, s2)])
        improper = (r2, c2, s2) if cube[r2, c2, s2] < 0 else None
        moves -= 1
    return {r * order + c: s for (r, c, s), present in cube.items() if present}


def _square(order: int, filled: dict[int, int]) -> Draft:
    draft, values = Draft(), Domain.of(range(order))
    for cell in range(order**2):
        draft.variable(f"x{cell}", Domain.of([filled[cell]]) if cell in filled else values)
    for line, (i, j) in product(range(order), combinations(range(order), 2)):
        draft.post(DIFFERENT, line * order + i, line * order + j)
        draft.post(DIFFERENT, i * order + line, j * order + line)
    return draft
