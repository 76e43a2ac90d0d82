"""Sizes past which an instance is refused before time or memory is spent on it. See docs/constraints.md."""

from typing import NamedTuple

from solver._errors import UnsupportedError


class Limit(NamedTuple):
    what: str
    most: int

    def check(self, amount: int) -> None:
        if amount > self.most:
            raise UnsupportedError(f"past the limit of {self.most:,} {self.what}")


FILE_BYTES = Limit("bytes after decompression", 192 * 2**20)
NESTING = Limit("levels of nesting", 200)
VARIABLES = Limit("variables", 1_000_000)
BINARIES = Limit("binary constraints", 5_000_000)
CONSTRAINTS = Limit("constraints that are not binary", 2_000_000)
ARITY = Limit("variables in one constraint", 100_000)
SCOPES = Limit("variables in all constraints that are not binary together", 20_000_000)
TUPLE_CELLS = Limit("values in the tuples of all distinct tables together", 100_000_000)
TABLE_WORDS = Limit("words for the tuples of all distinct tables, as bits", 2**28)
EXPANSION = Limit("combinations of values to tabulate for one power with a variable exponent", 2**24)
SUM_BITS = Limit("bits in a weighted sum, a time or a load", 60)
TABLE_CELLS = Limit("pairs of values in all distinct tables together", 2**33)
VALUE_BITS = Limit("bits in a value", 62)
ARITHMETIC_BITS = Limit("bits in an intermediate result (arithmetic overflow)", 1024)
TRANSITIONS = Limit("transitions in one unrolled automaton", 20_000_000)
STATES = Limit("states, or values, in one automaton", 2**21)
PLUGGED_VALUES = Limit("values in one domain, also of an auxiliary variable, under a plug-in", 2**42)
VALUE_STATE = Limit("values in all domains together for a plug-in's per_value", 50_000_000)
LISTED_SOLUTIONS = Limit("values in the table that stands for one global constraint", 2**24)
