"""The global constraints that have no propagator, and the function that decomposes each.

Every variable that a decomposition adds is a function of the constraint's terms, so that no solution is counted twice.
"""

from collections.abc import Callable
from typing import Any

from solver import _stated as stated
from solver._lowering import automata, comparing, counting, permutations, scheduling
from solver._lowering.model import Model

DECOMPOSITIONS: dict[type[stated.Stated], Callable[[Model, Any], None]] = {
    stated.AllEqual: comparing.all_equal,
    stated.DifferentLists: comparing.different_lists,
    stated.Extremum: comparing.extremum,
    stated.Clause: counting.clause,
    stated.Count: counting.count,
    stated.Cardinality: counting.cardinality,
    stated.NValues: counting.n_values,
    stated.Regular: automata.regular,
    stated.Lex: automata.lex,
    stated.Precedence: automata.precedence,
    stated.Channel: permutations.channel,
    stated.ChannelValue: permutations.channel_value,
    stated.Circuit: permutations.circuit,
    stated.NoOverlap: scheduling.no_overlap,
    stated.Cumulative: scheduling.cumulative,
}
