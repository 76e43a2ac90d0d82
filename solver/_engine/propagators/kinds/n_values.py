"""The last variable tells how many different values the others take, not counting the excepted ones in its details.

The weak pass counts the values that are *taken*, by a fixed variable or as an exception, and the *candidates*, which
are the variables that could still take another. The strong pass matches candidates to other values, which is GAC for a
least number of values (Petit, Régin and Bessière, 2001). For a greatest number, GAC is NP-hard.

Its memory holds the matching, the places with the candidates first, and the taken values in the order of their coming.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import bit
from solver._engine.core.bounds import at_least, at_most, exclude, exclude_between, has, is_fixed
from solver._engine.inputs.constraint_layout import LINEAR, MOST_BITS, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.propagators import matching
from solver._engine.propagators.components import NO_NODE
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    add_to_cell,
    arity,
    cell,
    exchange,
    goes_on,
    number,
    recall,
    remember,
    set_cell,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.value_numbers import numbered
from solver._flatten.flattener import Flattener
from solver._model.constraints import AllDifferent, AllEqual, NValues
from solver._model.domain import Domain
from solver._network.flat_globals import Flat

_CANDIDATES, _TAKEN, _EXCEPTED, _LISTED_AT = range(4)  # its cells. The last is 0 if it has no strong pass


class Different(matching.Matching):
    ascending: Array[np.int64]  # the taken values


def post(flat: Flattener, c: NValues) -> None:
    terms, excepted = list(dict.fromkeys(c.terms)), sorted(set(c.excepted))
    asked = (c.condition.operator, c.condition.operand) if len(terms) > 1 and not excepted else None
    if asked in (("eq", 1), ("le", 1), ("lt", 2)):
        flat.post(AllEqual(terms))
    elif asked in (("eq", len(terms)), ("ge", len(terms)), ("gt", len(terms) - 1)):
        flat.post(AllDifferent(terms))
    else:
        most = min(len(terms), flat.union(terms).without(Domain.of(excepted)).size)
        total = flat.meeting(c.condition, range(bool(terms) and not excepted, most + 1))
        flat.add(Flat("n_values", flat.scope([*terms, total]), excepted))


def lay_out(c: Flat, given: Given) -> Layout:
    """The values that are numbered follow their numbers."""
    terms, excepted = c.scope[:-1], c.details
    (numbers, values), n = numbered(terms, given), len(terms)
    can_match = matching.fits(len(values), n) and all(given.size[x] <= MOST_BITS for x in terms)
    cells, memory = (
        [n, len(excepted), len(excepted), len(numbers) * can_match],
        [*[0] * n, *range(n), *excepted, *[0] * n],
    )
    scratch = matching.scratch_for(len(values), n) | {"ascending": n + len(excepted)}
    return Layout([*[ON_VALUE] * n, ON_BOUND], LINEAR, np.append(numbers, values), cells, memory, scratch, holes=terms)


@compiled
def _taken(k: Different, g: int, place: int) -> int:
    return recall(k, g, 2 * (arity(k, g) - 1) + place)


@compiled
def _candidate(k: Different, g: int, place: int) -> int:
    return variable(k, g, recall(k, g, arity(k, g) - 1 + place))


@compiled
def _has_another_value(k: Different, g: int, x: int) -> bool:
    others = k.size[x]
    for place in range(cell(k, g, _TAKEN) if others <= cell(k, g, _TAKEN) else 0):
        others -= has(k, x, _taken(k, g, place))
    return others > 0


@implements(weak_pass)
def count_values(k: Different, g: int) -> int:
    n, candidates, place = arity(k, g) - 1, cell(k, g, _CANDIDATES), 0
    for candidate in range(candidates):
        x = _candidate(k, g, candidate)
        if goes_on(k) and is_fixed(k, x) and _has_another_value(k, g, x):
            remember(k, g, 2 * n + cell(k, g, _TAKEN), k.low[x])
            add_to_cell(k, g, _TAKEN, 1)
    while place < candidates and goes_on(k):
        if _has_another_value(k, g, _candidate(k, g, place)):
            place += 1
        else:
            candidates -= 1
            exchange(k, g, n + place, n + candidates)
    set_cell(k, g, _CANDIDATES, candidates)
    total, sure = variable(k, g, n), cell(k, g, _TAKEN) - cell(k, g, _EXCEPTED)
    at_least(k, total, sure)
    at_most(k, total, sure + candidates)
    if k.high[total] == sure:
        _keep_taken(k, g)
    elif k.low[total] == sure + candidates:
        for candidate in range(candidates):
            for taken in range(cell(k, g, _TAKEN) if goes_on(k) else 0):
                exclude(k, _candidate(k, g, candidate), _taken(k, g, taken))
    else:
        return SETTLED
    return AWAKE if candidates else ENTAILED


@compiled
def _keep_taken(k: Different, g: int) -> None:
    taken = cell(k, g, _TAKEN)
    for end in range(taken):
        place = end
        while place and not k.stop and k.ascending[place - 1] > _taken(k, g, end):
            k.ascending[place] = k.ascending[place - 1]
            place -= 1
        k.ascending[place] = _taken(k, g, end)
    for candidate in range(cell(k, g, _CANDIDATES)):
        x = _candidate(k, g, candidate)
        start = k.low[x]
        for place in range(taken if goes_on(k) else 0):
            exclude_between(k, x, start, k.ascending[place] - 1)
            start = k.ascending[place] + 1
        exclude_between(k, x, start, k.high[x])


@implements(strong_pass)
def filter_by_matching(k: Different, g: int) -> int:
    total, rows = variable(k, g, arity(k, g) - 1), cell(k, g, _CANDIDATES)
    sure = cell(k, g, _TAKEN) - cell(k, g, _EXCEPTED)
    enough, rich = max(k.high[total], k.low[total] + 1) - sure, 0  # a matching of that size prunes nothing
    for row in range(rows):
        k.place_of_row[row], k.is_exempt[row] = recall(k, g, arity(k, g) - 1 + row), 0
        rich += k.size[_candidate(k, g, row)] - cell(k, g, _TAKEN) >= enough
    if rich >= enough or not cell(k, g, _LISTED_AT):
        return SETTLED
    matching.load_rows(k, g, rows)
    for place in range(cell(k, g, _TAKEN)):
        _drop_value(k, g, rows, _taken(k, g, place))
    most = sure + rows - matching.match(k, g, rows, False)
    at_most(k, total, most)
    if k.low[total] == most:
        matching.keep_matchable(k, g, _needed_rows(k, g, rows))
    return AWAKE


@compiled
def _drop_value(k: Different, g: int, rows: int, value: int) -> None:
    low, high = 0, number(k, g, 0) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if number(k, g, cell(k, g, _LISTED_AT) + middle) < value else (low, middle)
    for row in range(rows if rows and number(k, g, cell(k, g, _LISTED_AT) + low) == value else 0):
        k.edges[row * k.row_words + (low >> 6)] &= ~bit(low)


@compiled
def _needed_rows(k: Different, g: int, rows: int) -> int:
    """Keep the rows that every maximum matching uses, without the values that the other rows share among them."""
    words, needed = k.row_words, 0
    for row in range(rows):
        if k.matched[row] == NO_NODE:
            matching.augment(k, g, row)
    for row in range(rows):
        value = k.matched[row]
        if value != NO_NODE and not k.explored[value >> 6] & bit(value):
            k.place_of_row[needed], k.matched[needed], k.row_of[value] = k.place_of_row[row], value, needed
            for w in range(words):
                k.edges[needed * words + w] = k.edges[row * words + w] & ~k.explored[w]
            needed += 1
    for w in range(words):
        k.open_nodes[w] |= k.explored[w]
    return needed
