"""Tables, by Compact-Table (Demeulenaere and others, 2016), with stars and with conflicts (Verhaeghe and others, 2017).

The valid tuples are a bitset, of which only the *live* words, those that are not 0, are visited. `table_layout.py` says
where all is kept.

The strong pass drops each tuple that agrees with no valid tuple of some table with which it shares two or more
variables, and then filters again. As in light maxRPC, losing such a partner wakes nothing.
"""

import numpy as np

from solver._compiler.block import Block, shared
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._compiler.language.bits import all_if, bit, count, members, only_if
from solver._engine.core.bounds import is_fixed, keep, require
from solver._engine.core.domains import NO_VALUE, value_after
from solver._engine.inputs.request import Request
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    Globals,
    arity,
    cell,
    exchange,
    number,
    recall,
    remember,
    set_cell,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.table_layout import (
    HAS_STARS,
    HEAD,
    IS_FILTERED,
    IS_NEGATIVE,
    LIVE,
    LIVE_WORDS,
    PARTS,
    RESIDUES_AT,
    ROWS_AT,
    SEEN_AT,
    VALID,
    WORDS,
    lay_out_table,
    links_of,
)

_NONE, _SEVERAL = -1, -2
_FEW_WORDS = 16  # live ones, up to which the rows are read across

lay_out = lay_out_table


class Table(Globals):
    mask: Array[np.int64]  # [j] for the live word j
    value_rows: Array[np.int64]  # of the values by which one variable is updated
    has_links: int
    links_at: Array[np.int64]  # [g]
    links: Array[np.int64]  # three numbers for each: the other table, and where our and its tuples start in the next
    projection: Array[np.int64]  # a number for each tuple, equal where they agree on the shared variables
    projection_seen: Array[np.int64]  # `link_visits` if the other table has a valid tuple with it
    link_visits: int


def set_up(k: Block, request: Request) -> None:
    network = request.network
    if request.config.heuristic != "AC" and network.global_layout:
        if "links" not in network.derived:
            network.derived["links"] = links_of(network.source, network.global_layout.constraints)
        k.put(has_links=1, **{name: shared(array) for name, array in network.derived["links"].items()})
        k.zeros(projection_seen=int(k.arrays["projection"].max(initial=0)) + 1)


@compiled
def _row(k: Table, g: int, i: int, a: int) -> int:
    """Where it starts in `numbers`."""
    return k.numbers_at[g] + number(k, g, HEAD + PARTS * i + ROWS_AT) + a * number(k, g, WORDS)


@compiled
def _live_word(k: Table, g: int, j: int) -> int:
    return recall(k, g, LIVE_WORDS + j)


@implements(weak_pass)
def filter_table(k: Table, g: int) -> int:
    if number(k, g, IS_NEGATIVE):
        return _filter_conflicts(k, g)
    was_filtered = recall(k, g, IS_FILTERED)
    changed = _update(k, g)
    return _filter_supports(k, g, changed if was_filtered else _NONE)


@not_inlined
def _update(k: Table, g: int) -> int:
    """Drop the tuples that have lost a value: by the values that went, or by those that remain if they are fewer.

    Returns the place whose variable has changed, _NONE or _SEVERAL.
    """
    changed = _NONE
    for i in range(arity(k, g)):
        x, seen_at, lost = variable(k, g, i), number(k, g, HEAD + PARTS * i + SEEN_AT), 0
        for w in range(k.width[x]):
            lost += count(cell(k, g, seen_at + w) ^ k.domain[k.domain_at[x] + w])
        if not lost:
            continue
        by_losses, rows, changed = lost < k.size[x], 0, i if changed == _NONE else _SEVERAL
        for w in range(k.width[x]):
            values = k.domain[k.domain_at[x] + w]
            for a in members(values ^ cell(k, g, seen_at + w) if by_losses else values):
                k.value_rows[rows] = _row(k, g, i, 64 * w + a)
                rows += 1
            set_cell(k, g, seen_at + w, values)
        _keep_by_rows(k, g, rows, _row(k, g, i, k.initial_size[x]), by_losses)
    return changed


@compiled
def _keep_by_rows(k: Table, g: int, rows: int, stars: int, by_losses: bool) -> None:
    live = cell(k, g, LIVE)
    is_across = live <= _FEW_WORDS or rows <= 2
    for row in range(0 if is_across else rows):
        for j in range(live):
            k.mask[j] = k.numbers[k.value_rows[row] + _live_word(k, g, j)] | (k.mask[j] if row else 0)
    for j in range(live - 1, -1, -1):
        w, mask = _live_word(k, g, j), 0 if is_across else k.mask[j]
        for row in range(rows if is_across else 0):
            mask |= k.numbers[k.value_rows[row] + w]
        if by_losses:
            mask = ~mask | (k.numbers[stars + w] if number(k, g, HAS_STARS) else 0)
        live = _keep_tuples(k, g, j, mask, live)
    set_cell(k, g, LIVE, live)


@compiled
def _keep_tuples(k: Table, g: int, j: int, mask: int, live: int) -> int:
    """Of the live word j, which must be taken from the last. Returns how many words are then live."""
    place = VALID + _live_word(k, g, j)
    assert cell(k, g, place)
    if not cell(k, g, place) & ~mask:
        return live
    remember(k, g, IS_FILTERED, 0)
    set_cell(k, g, place, cell(k, g, place) & mask)
    if cell(k, g, place):
        return live
    exchange(k, g, LIVE_WORDS + j, LIVE_WORDS + live - 1)
    return live - 1


@not_inlined
def _filter_supports(k: Table, g: int, supported: int) -> int:
    """The values at the place `supported` need no looking at."""
    require(k, cell(k, g, LIVE) > 0)
    if k.failed or recall(k, g, IS_FILTERED):
        return SETTLED
    unfixed = 0
    for i in range(arity(k, g)):
        x = variable(k, g, i)
        is_safe = (
            is_fixed(k, x) or i == supported or (number(k, g, HAS_STARS) and _has_support(k, g, i, k.initial_size[x]))
        )
        for w in range(0 if is_safe else k.width[x]):
            unsupported = _unsupported(k, g, i, w)
            if unsupported:
                keep(k, x, w, ~unsupported)
                set_cell(k, g, number(k, g, HEAD + PARTS * i + SEEN_AT) + w, k.domain[k.domain_at[x] + w])
        unfixed += not is_fixed(k, x)
    remember(k, g, IS_FILTERED, 1)
    return SETTLED if unfixed > 1 else ENTAILED


@compiled
def _unsupported(k: Table, g: int, i: int, w: int) -> int:
    """The values in a word of a domain that have no support."""
    values, found = k.domain[k.domain_at[variable(k, g, i)] + w], 0
    if cell(k, g, LIVE) > 2:
        for a in members(values):
            found |= 0 if _has_support(k, g, i, 64 * w + a) else bit(a)
        return found
    one, other = _live_word(k, g, 0), _live_word(k, g, cell(k, g, LIVE) - 1)
    for a in members(values):
        row = _row(k, g, i, 64 * w + a)
        valid = cell(k, g, VALID + one) & k.numbers[row + one] | cell(k, g, VALID + other) & k.numbers[row + other]
        found |= only_if(not valid, bit(a))
    return found


@compiled
def _has_support(k: Table, g: int, i: int, a: int) -> bool:
    row, hint = _row(k, g, i, a), number(k, g, HEAD + PARTS * i + RESIDUES_AT) + a
    if number(k, g, WORDS) == 1:
        return cell(k, g, VALID) & k.numbers[row] != 0
    if cell(k, g, VALID + recall(k, g, hint)) & k.numbers[row + recall(k, g, hint)]:
        return True
    for j in range(cell(k, g, LIVE)):
        w = _live_word(k, g, j)
        if cell(k, g, VALID + w) & k.numbers[row + w]:
            remember(k, g, hint, w)
            return True
    return False


@compiled
def _filter_conflicts(k: Table, g: int) -> int:
    """A value goes if its valid conflicts are as many as the combinations of the other variables."""
    _update(k, g)
    live, combinations, removed = cell(k, g, LIVE), 1.0, k.removed
    for i in range(arity(k, g)):
        combinations *= k.size[variable(k, g, i)]
    for i in range(arity(k, g)):
        x = variable(k, g, i)
        others = combinations / k.size[x]
        a = value_after(k, x, NO_VALUE) if others <= 64 * live and removed == k.removed else NO_VALUE
        while a != NO_VALUE:
            row, conflicts = _row(k, g, i, a), 0
            for j in range(live):
                conflicts += count(cell(k, g, VALID + _live_word(k, g, j)) & k.numbers[row + _live_word(k, g, j)])
            if conflicts == others:
                keep(k, x, a >> 6, ~bit(a))
            a = value_after(k, x, a)
    return AWAKE if live else ENTAILED


@implements(strong_pass)
def filter_pairwise(k: Table, g: int) -> int:
    if not k.has_links or k.links_at[g] == k.links_at[g + 1]:
        return SETTLED
    for link in range(k.links_at[g], k.links_at[g + 1]):
        other, ours, theirs = k.links[3 * link], k.links[3 * link + 1], k.links[3 * link + 2]
        _update(k, other)
        k.link_visits += 1
        for j in range(cell(k, other, LIVE)):
            w = _live_word(k, other, j)
            for t in members(cell(k, other, VALID + w)):
                k.projection_seen[k.projection[theirs + 64 * w + t]] = k.link_visits
        live = cell(k, g, LIVE)
        for j in range(live - 1, -1, -1):
            w, agreeing = _live_word(k, g, j), 0
            for t in members(cell(k, g, VALID + w)):
                agreeing |= bit(t) & all_if(k.projection_seen[k.projection[ours + 64 * w + t]] == k.link_visits)
            live = _keep_tuples(k, g, j, agreeing, live)
        set_cell(k, g, LIVE, live)
    return _filter_supports(k, g, _NONE)
