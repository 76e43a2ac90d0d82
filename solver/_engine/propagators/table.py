"""Tables, by Compact-Table (Demeulenaere and others, 2016), with stars and with conflicts (Verhaeghe and others, 2017).

The valid tuples are a bitset, of which only the *live* words, those that are not 0, are visited. A table's reversible
cells are the number of live words, each variable's domain as last seen, and then the words.

The strong pass drops each tuple that agrees with no valid tuple of some table with which it shares two or more
variables, and then filters again. As in light maxRPC, losing such a partner wakes nothing.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import all_if, bit, count, members
from solver._engine.core.domains import NO_VALUE, size_of, value_after, word_of
from solver._engine.core.values import words_of
from solver._engine.propagators.global_constraints import Globals, drop, keep, set_reversible


class Table(Globals):
    tuple_words: Array[np.int64]  # [g]
    is_negative: Array[np.uint8]  # [g]
    is_filtered: Array[np.uint8]  # [g] it has lost no tuple since every value was found a support
    seen_at: Array[np.int64]  # [p] the first cell of that variable's domain
    live: Array[np.int32]  # [the cell of its first word + j] the live words come first
    with_value: Array[np.int64]  # [with_value_at[p] + a * tuple_words + w] the tuples with a or a star; last, the stars
    with_value_at: Array[np.int64]
    last_word: Array[np.int32]  # [last_word_at[p] + a] where a's support last was
    last_word_at: Array[np.int64]
    mask: Array[np.int64]  # [j] scratch
    links_at: Array[np.int64]  # [g]
    links: Array[np.int64]  # three numbers for each: the other table, and where our and its tuples start in the next
    projection: Array[np.int32]  # a number for each tuple, equal where they agree on the shared variables
    projection_seen: Array[np.int64]  # `link_visits` if the other table has a valid tuple with it
    link_visits: int


@compiled
def _words_at(k: Table, g: int) -> int:
    return k.reversible_at[g + 1] - k.tuple_words[g]


@not_inlined
def filter_table(k: Table, g: int) -> bool:
    if k.is_negative[g]:
        return _filter_conflicts(k, g)
    _update(k, g)
    return _filter_supports(k, g)


@compiled
def _update(k: Table, g: int) -> None:
    """Drop the tuples that have lost a value: by the values that went, or by those that remain if they are fewer."""
    at, width = _words_at(k, g), k.tuple_words[g]
    for p in range(k.scope_at[g], k.scope_at[g + 1]):
        x, lost = k.scope[p], 0
        for i in range(words_of(k, x)):
            lost += count(k.reversible[k.seen_at[p] + i] ^ k.domain[word_of(k, x, 64 * i)])
        if not lost:
            continue
        by_losses, live = lost < size_of(k, x), k.reversible[k.reversible_at[g]]
        for j in range(live):
            k.mask[j] = 0
        for i in range(words_of(k, x)):
            values = k.domain[word_of(k, x, 64 * i)]
            for a in members(values ^ k.reversible[k.seen_at[p] + i] if by_losses else values):
                row = k.with_value_at[p] + (64 * i + a) * width
                for j in range(live):
                    k.mask[j] |= k.with_value[row + k.live[at + j]]
            set_reversible(k, k.seen_at[p] + i, values)
        stars = k.with_value_at[p] + k.initial_size[x] * width
        for j in range(live if by_losses else 0):
            k.mask[j] = ~k.mask[j] | k.with_value[stars + k.live[at + j]]
        _keep_tuples(k, g)


@compiled
def _keep_tuples(k: Table, g: int) -> None:
    at, live = _words_at(k, g), k.reversible[k.reversible_at[g]]
    for j in range(live - 1, -1, -1):
        w = k.live[at + j]
        assert k.reversible[at + w]  # it is live
        left = k.reversible[at + w] & k.mask[j]
        k.is_filtered[g] &= left == k.reversible[at + w]
        set_reversible(k, at + w, left)
        if not left:
            live -= 1
            k.live[at + j], k.live[at + live] = k.live[at + live], w
    set_reversible(k, k.reversible_at[g], live)


@compiled
def _filter_supports(k: Table, g: int) -> bool:
    if not k.reversible[k.reversible_at[g]]:
        return False
    for p in range(k.scope_at[g], k.scope_at[g] if k.is_filtered[g] else k.scope_at[g + 1]):
        x = k.scope[p]
        for i in range(words_of(k, x) if size_of(k, x) > 1 else 0):
            unsupported = 0
            for a in members(k.domain[word_of(k, x, 64 * i)]):
                unsupported |= 0 if _has_support(k, g, p, 64 * i + a) else bit(a)
            if unsupported:
                assert count(unsupported) < size_of(k, x)  # a valid tuple supports one
                keep(k, x, i, ~unsupported)
                set_reversible(k, k.seen_at[p] + i, k.domain[word_of(k, x, 64 * i)])
    k.is_filtered[g] = 1
    return True


@compiled
def _has_support(k: Table, g: int, p: int, a: int) -> bool:
    at, row, hint = _words_at(k, g), k.with_value_at[p] + a * k.tuple_words[g], k.last_word_at[p] + a
    if k.reversible[at + k.last_word[hint]] & k.with_value[row + k.last_word[hint]]:
        return True
    for j in range(k.reversible[k.reversible_at[g]]):
        w = k.live[at + j]
        if k.reversible[at + w] & k.with_value[row + w]:
            k.last_word[hint] = w
            return True
    return False


@compiled
def _filter_conflicts(k: Table, g: int) -> bool:
    """A value goes if its valid conflicts are as many as the combinations of the other variables."""
    at, removed = _words_at(k, g), -1
    while removed != k.removed:
        removed, combinations = k.removed, 1.0
        _update(k, g)
        live = k.reversible[k.reversible_at[g]]
        for p in range(k.scope_at[g], k.scope_at[g + 1]):
            combinations *= size_of(k, k.scope[p])
        for p in range(k.scope_at[g], k.scope_at[g + 1]):
            x = k.scope[p]
            others = combinations / size_of(k, x)
            a = value_after(k, x, NO_VALUE) if others <= 64 * live and removed == k.removed else NO_VALUE
            while a != NO_VALUE:
                row, conflicts = k.with_value_at[p] + a * k.tuple_words[g], 0
                for j in range(live):
                    conflicts += count(k.reversible[at + k.live[at + j]] & k.with_value[row + k.live[at + j]])
                if conflicts == others and not drop(k, x, a):
                    return False
                a = value_after(k, x, a)
    return True


@not_inlined
def filter_pairwise(k: Table, g: int) -> bool:
    if k.links_at[g] == k.links_at[g + 1]:
        return True
    for link in range(k.links_at[g], k.links_at[g + 1]):
        other, ours, theirs = k.links[3 * link], k.links[3 * link + 1], k.links[3 * link + 2]
        _update(k, other)
        k.link_visits += 1
        at = _words_at(k, other)
        for j in range(k.reversible[k.reversible_at[other]]):
            for t in members(k.reversible[at + k.live[at + j]]):
                k.projection_seen[k.projection[theirs + 64 * k.live[at + j] + t]] = k.link_visits
        at = _words_at(k, g)
        for j in range(k.reversible[k.reversible_at[g]]):
            agreeing = 0
            for t in members(k.reversible[at + k.live[at + j]]):
                is_seen = k.projection_seen[k.projection[ours + 64 * k.live[at + j] + t]] == k.link_visits
                agreeing |= bit(t) & all_if(is_seen)
            k.mask[j] = agreeing
        _keep_tuples(k, g)
    return _filter_supports(k, g)
