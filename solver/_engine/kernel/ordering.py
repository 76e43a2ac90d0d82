"""dom/wdeg.

Each variable keeps its wdeg / |D| as a float32 score. Rounding never swaps two ratios, it only makes some equal. So
the best variable is among those with the top score, which a vector scan finds, and only they are compared exactly.
Scores are brought up to date after a propagation that succeeds; one that fails is undone before any choice is made.
"""

from solver._engine.kernel.domains import restore_latest, size_of
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, float_bits, members, shift_right
from solver._engine.kernel.lowering.vectors import lanes_at_least, largest
from solver._engine.layout import Kernel

# SplitMix64's constants (Steele, Lea and Flood, 2014), as signed integers.
_GOLDEN = 0x9E3779B97F4A7C15 - 2**64
_MIX_1 = 0xBF58476D1CE4E5B9 - 2**64
_MIX_2 = 0x94D049BB133111EB - 2**64


@compiled
def choose(k: Kernel) -> int:
    """The unassigned variable with the least |D| / wdeg."""
    top = largest(k.score, (k.n | 63) + 1)
    best = -1
    for start in range(0, k.n, 64):
        for lane in members(lanes_at_least(k.score, start, 64, top)):
            if best < 0 or _precedes(k, start + lane, best):
                best = start + lane
    return best


@compiled
def _precedes(k: Kernel, x: int, best: int) -> bool:
    lead = k.wdeg[x] * size_of(k, best) - k.wdeg[best] * size_of(k, x)
    if k.seed and lead == 0:
        return rank(k, x) < rank(k, best)
    return lead > 0


@compiled
def rank(k: Kernel, x: int) -> int:
    """x's place in the random order of this seed and restart. No two variables get the same."""
    return _mix(_mix(_mix(k.seed) ^ k.restart_count) ^ x)


@compiled
def _mix(word: int) -> int:
    word += _GOLDEN
    word = (word ^ shift_right(word, 30)) * _MIX_1
    word = (word ^ shift_right(word, 27)) * _MIX_2
    return word ^ shift_right(word, 31)


@compiled
def rescore(k: Kernel, x: int) -> None:
    k.score[x] = float_bits(k.wdeg[x] / size_of(k, x)) | -k.assigned[x]


@compiled
def rescore_since(k: Kernel, mark: int) -> None:
    for entry in range(mark, k.trail_top):
        rescore(k, k.trail_variable[entry])


@compiled
def restore_scored(k: Kernel, mark: int) -> None:
    while k.trail_top > mark:
        rescore(k, restore_latest(k))


@compiled
def blame(k: Kernel) -> None:
    """Add 1 to the weight of the constraint that caused the latest wipe-out, once its propagation is undone."""
    arc, y = k.failed_arc, k.failed_source
    x = k.target[arc]
    k.weight[arc] += 1
    k.weight[k.twin[arc]] += 1
    if not k.assigned[y]:
        k.wdeg[x] += 1
        k.wdeg[y] += 1
        rescore(k, x)
        rescore(k, y)


@compiled
def set_assigned(k: Kernel, y: int, assigned: bool) -> None:
    """Take y out of its unassigned neighbours' slots and wdeg, or put it back.

    Neighbours that were assigned earlier need no update: they are unassigned later, and sum their wdeg afresh then.
    """
    total, first_arc = 0, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.free[word]):
            arc = first_arc + slot
            x, weight = k.target[arc], k.weight[arc]
            k.free[k.twin_slot[arc] >> 6] ^= bit(k.twin_slot[arc])
            k.wdeg[x] += -weight if assigned else weight
            k.score[x] = float_bits(k.wdeg[x] / size_of(k, x))
            total += k.weight[k.twin[arc]] if k.extended else weight
        first_arc += 64
    k.assigned[y] = assigned
    k.wdeg[y] = total + (k.own_weight[y] if k.extended else 0)
    rescore(k, y)
