"""The passes of each kind of global constraint. A network that has only cliques is compiled without them."""

from solver._compiler.language import implements
from solver._engine.propagators import second_queue
from solver._engine.propagators.all_different import filter_by_matching, remove_fixed_values
from solver._engine.propagators.cliques import count_values, list_unfixed
from solver._engine.propagators.element import Element, filter_element
from solver._engine.propagators.global_constraints import Kind
from solver._engine.propagators.linear import Linear, filter_bounds, filter_domains
from solver._engine.propagators.table import Table, filter_pairwise, filter_table


class Kinds(second_queue.Propagators, Table, Linear, Element):
    first_clique: int  # they come after all others


@implements(second_queue.is_clique)
def is_clique(k: Kinds, g: int) -> bool:
    return g >= k.first_clique


@implements(second_queue.weak_pass)
def weak_pass(k: Kinds, g: int) -> bool:
    if k.kind[g] == Kind.TABLE:
        return filter_table(k, g)
    if k.kind[g] == Kind.ALL_DIFFERENT:
        return count_values(k, g) if is_clique(k, g) else remove_fixed_values(k, g)
    assert k.kind[g] == Kind.SUM or k.kind[g] == Kind.ELEMENT
    return filter_bounds(k, g) if k.kind[g] == Kind.SUM else filter_element(k, g)


@implements(second_queue.strong_pass)
def strong_pass(k: Kinds, g: int) -> bool:
    if k.kind[g] == Kind.TABLE:
        return filter_pairwise(k, g)
    if is_clique(k, g):
        list_unfixed(k, g)
    if k.kind[g] == Kind.ALL_DIFFERENT:
        return filter_by_matching(k, g)
    return k.kind[g] != Kind.SUM or filter_domains(k, g)
