"""Black Hole patience and the Towers of Hanoi."""

from itertools import combinations, pairwise, permutations

import numpy as np

from solver._builder import Draft
from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._rules import DIFFERENT, Ranges, Table


@needs(
    lambda ranks, suits, pile: ranks >= 2 and suits >= 1 and pile >= 1,
    "it takes 2 ranks, a suit, and piles of 1 or more",
)
@needs(lambda ranks, suits: ranks * suits <= 1000, "it takes at most 1000 cards")
def black_hole(*, ranks: int = 13, suits: int = 4, pile: int = 3, seed: int = 0) -> Draft:
    """A variable for each card: the turn at which it is played.

    Card 0 starts. Each next card is one rank up or down, round the corner too, and comes from the top of a pile.
    """
    cards = ranks * suits
    draft = Draft()
    draft.variables(cards, cards)
    draft.post(Ranges(((0, 0),), supports=True), 0, 0)
    apart = draft.formula(("gt", ("dist", "x", "y"), 1))
    for x, y in combinations(range(cards), 2):
        draft.post(DIFFERENT if (x - y) % ranks in (1, ranks - 1) else apart, x, y)
    deal = [1 + card for card in Chance(seed).sample(cards - 1, cards - 1)]
    for start in range(0, len(deal), pile):
        for upper, lower in pairwise(deal[start : start + pile]):
            draft.post(draft.formula(("lt", "x", "y")), upper, lower)
    return draft


@needs(lambda disks: 1 <= disks <= 8, "disks must be from 1 to 8")
def hanoi(*, disks: int) -> Draft:
    """A variable for each state of the shortest solution. Digit i of a state, in base 3, is the peg of disk i."""
    moves = []
    for state in range(3**disks):
        pegs = [state // 3**disk % 3 for disk in range(disks)]
        tops = [pegs.index(peg) if peg in pegs else disks for peg in range(3)]
        moves += [(state, state + (b - a) * 3 ** tops[a]) for a, b in permutations(range(3), 2) if tops[a] < tops[b]]
    draft, steps, move = Draft(), 2**disks, Table(np.array(moves, np.int64), supports=True)
    draft.variables(steps, 3**disks)
    for x, state in ((0, 0), (steps - 1, 3**disks - 1)):
        draft.post(Ranges(((state, state),), supports=True), x, x)
    for x, y in pairwise(range(steps)):
        draft.post(move, x, y)
    return draft
