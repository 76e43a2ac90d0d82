"""The global constraints that have no propagator, and the function that decomposes each.

Every variable that a decomposition adds is a function of the constraint's terms, so that no solution is counted twice.
"""

from collections.abc import Callable
from typing import Any

from solver._flatten import automata, comparing, counting, permutations, scheduling
from solver._flatten.flattener import Model
from solver._model import constraints as stated
from solver._model.mentions import terms_in

_BY_KIND: dict[type[stated.Stated], Callable[[Model, Any], None]] = {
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


def _decompose(model: Model, c: stated.Stated) -> None:
    # A term that divides by zero breaks the constraint, even if the decomposition has no use for that term.
    for term in terms_in(c):
        if model.is_partial(term):
            model.variable(term)
    _BY_KIND[type(c)](model, c)


DECOMPOSITIONS = dict.fromkeys(_BY_KIND, _decompose)
