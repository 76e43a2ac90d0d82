"""The global constraints that have no propagator, and the function that decomposes each.

Every variable that a decomposition adds is a function of the constraint's terms, so that no solution is counted twice.
"""

from collections.abc import Callable
from typing import Any

from solver._flatten import automata, comparing, counting, permutations, scheduling
from solver._flatten.flattener import Flattener
from solver._model import constraints
from solver._model.mentions import terms_in

_BY_KIND: dict[type[constraints.Constraint], Callable[[Flattener, Any], None]] = {
    constraints.AllEqual: comparing.all_equal,
    constraints.DifferentLists: comparing.different_lists,
    constraints.Extremum: comparing.extremum,
    constraints.Clause: counting.clause,
    constraints.Count: counting.count,
    constraints.Cardinality: counting.cardinality,
    constraints.NValues: counting.n_values,
    constraints.Regular: automata.regular,
    constraints.Lex: automata.lex,
    constraints.Precedence: automata.precedence,
    constraints.Channel: permutations.channel,
    constraints.ChannelValue: permutations.channel_value,
    constraints.Circuit: permutations.circuit,
    constraints.NoOverlap: scheduling.no_overlap,
    constraints.Cumulative: scheduling.cumulative,
}


def _decompose(flat: Flattener, c: constraints.Constraint) -> None:
    # A term that divides by zero breaks the constraint, even if the decomposition has no use for that term.
    for term in terms_in(c):
        if flat.is_partial(term):
            flat.variable(term)
    _BY_KIND[type(c)](flat, c)


DECOMPOSITIONS = dict.fromkeys(_BY_KIND, _decompose)
