"""Puzzles: Black Hole patience, the Towers of Hanoi, Langford's sequences and a knight's tour."""

from itertools import combinations, pairwise, permutations

import numpy as np

from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._model.draft import Draft
from solver._model.rules import DIFFERENT, Ranges, Table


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


@needs(lambda numbers, copies: numbers >= 1 and copies >= 2, "it takes a number, and 2 copies or more")
@needs(lambda numbers, copies: numbers * copies <= 1000, "it takes at most 1000 places")
def langford(*, numbers: int, copies: int = 2) -> Draft:
    """A variable for each copy of each number from 1: its place. Between two copies of i lie i others."""
    draft = _permutation(numbers * copies)
    for number in range(1, numbers + 1):
        follows = draft.formula(("eq", ("sub", "y", "x"), number + 1))
        for x, y in pairwise(range((number - 1) * copies, number * copies)):
            draft.post(follows, x, y)
    return draft


@needs(lambda size: 1 <= size <= 30, "size must be from 1 to 30")
def knights_tour(*, size: int) -> Draft:
    """A variable for each step: its square. The tour starts in a corner, and need not return."""
    squares = [divmod(square, size) for square in range(size**2)]
    moves = [
        (a, b)
        for (a, one), (b, other) in permutations(enumerate(squares), 2)
        if abs((one[0] - other[0]) * (one[1] - other[1])) == 2
    ]
    draft, move = _permutation(size**2), Table(np.array(moves, np.int64).reshape(-1, 2), supports=True)
    draft.post(Ranges(((0, 0),), supports=True), 0, 0)
    for x, y in pairwise(range(size**2)):
        draft.post(move, x, y)
    return draft


def _permutation(size: int) -> Draft:
    draft = Draft()
    draft.variables(size, size)
    for x, y in combinations(range(size), 2):
        draft.post(DIFFERENT, x, y)
    return draft
