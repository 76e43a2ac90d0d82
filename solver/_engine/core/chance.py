"""Random numbers from the seed, the same on every machine."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import shift_right
from solver._engine.core.counters import Counters

# SplitMix64's constants (Steele, Lea and Flood, 2014), as signed integers.
_GOLDEN = 0x9E3779B97F4A7C15 - 2**64
_MIX_1 = 0xBF58476D1CE4E5B9 - 2**64
_MIX_2 = 0x94D049BB133111EB - 2**64


class Chance(Counters):
    seed: int


@compiled
def wins_tie(k: Chance, x: int, lower: int) -> bool:
    """Whether x goes before a variable of lower number, in the random order of this seed and restart."""
    order = tie_order(k)
    return k.seed != 0 and mix(order ^ x) < mix(order ^ lower)


@compiled
def tie_order(k: Chance) -> int:
    return mix(mix(k.seed) ^ k.restart_count)


@compiled
def mix(word: int) -> int:
    """No two words give the same."""
    word += _GOLDEN
    word = (word ^ shift_right(word, 30)) * _MIX_1
    word = (word ^ shift_right(word, 27)) * _MIX_2
    return word ^ shift_right(word, 31)
