"""A `Decision`, which is whether it failed."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import count
from solver._engine.core.domains import has_sizes, size_of
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.own_state import VALUE_BITS


@compiled
def failed(k: Observed, failed: int) -> bool:
    return failed != 0


@compiled
def variable(k: Observed, _: int) -> int:
    return k.chosen[k.depth]


@compiled
def value(k: Observed, _: int) -> int:
    return k.chosen[k.depth] << VALUE_BITS | k.tried[k.depth]


@compiled
def remaining(k: Observed, failed: int) -> float:
    """A word's first entry in the decision's part of the trail holds what it was before."""
    if failed:
        return 0.0
    for entry in range(k.mark[k.depth], k.trail_top):
        word = _changed_word(k, entry)
        x = k.trail_variable[entry]
        if k.mixed:
            k.lost[x] = max(k.lost[x], k.trail_size[entry] - k.size[x])
        elif not k.word_seen[word]:
            k.lost[x] += count(k.trail_bits[entry] ^ k.domain[word])
        k.word_seen[word] = 1
    share = 1.0
    for entry in range(k.mark[k.depth], k.trail_top):
        x = k.trail_variable[entry]
        share *= size_of(k, x) / (size_of(k, x) + k.lost[x])
        k.lost[x] = k.word_seen[_changed_word(k, entry)] = 0
    return share


@compiled
def _changed_word(k: Observed, entry: int) -> int:
    return k.trail_word[entry] if has_sizes(k) else k.trail_variable[entry]
