"""Sets of up to 64 members, as signed 64-bit integers. Each of these is an instruction or two."""

from collections.abc import Iterator


def bit(member: int) -> int:
    """The set of one member, taken modulo 64."""
    raise NotImplementedError


def count(word: int) -> int:
    raise NotImplementedError


def first(word: int) -> int:
    """Of a set that is not empty."""
    raise NotImplementedError


def last(word: int) -> int:
    """Of a set that is not empty."""
    raise NotImplementedError


def members(word: int) -> Iterator[int]:
    """Ascending."""
    raise NotImplementedError


def above(member: int) -> int:
    """The set of all greater members."""
    raise NotImplementedError


def all_if(condition: bool) -> int:
    """The full set or the empty one, for masking in place of a branch."""
    raise NotImplementedError


def only_if(condition: bool, word: int) -> int:
    """The set or the empty one. Unlike a conditional expression or a mask, it is never made a branch."""
    raise NotImplementedError


def has_several(word: int) -> bool:
    raise NotImplementedError


def without_extremes(word: int) -> int:
    """All but the first and the last member, of a set that is not empty."""
    raise NotImplementedError


def shift_right(word: int, by: int) -> int:
    """With zeros coming in."""
    raise NotImplementedError


def float_bits(value: float) -> int:
    """The bits of the nearest float32. For values that are not negative, they are in the same order."""
    raise NotImplementedError
