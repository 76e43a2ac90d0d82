"""No two lists are equal, unless they equal an excepted tuple. This is GAC on each pair of lists.

The scope is the lists, end to end. A pair can prune only when one list is fixed and the other has at most one variable
that is not. So two cells for each list count its unfixed variables, and tell whether it is due to be compared.
"""

from itertools import chain

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import exclude, is_fixed
from solver._engine.inputs.constraint_layout import LINEAR, ON_FIXING, Given, Layout
from solver._engine.propagators.global_constraints import (
    AWAKE,
    Globals,
    add_to_cell,
    arity,
    cell,
    goes_on,
    notice,
    number,
    set_cell,
    variable,
    weak_pass,
)
from solver._flatten.comparing import post_as_numbers
from solver._flatten.flattener import Flattener
from solver._model.constraints import DifferentLists
from solver._network.flat_globals import Flat

_LENGTH, _EXCEPTED_COUNT, _EXCEPTED = 0, 1, 2  # its numbers
_UNFIXED, _IS_DUE = 0, 1  # its cells, for each list


def post(flat: Flattener, c: DifferentLists) -> None:
    for length in sorted(set(map(len, c.lists))):
        lists = [terms for terms in c.lists if len(terms) == length]
        excepted = [tuple(row) for row in c.excepted if len(row) == length]
        if not length:
            flat.require(int(len(lists) < 2 or bool(excepted)))
        elif not post_as_numbers(flat, lists, excepted):
            flat.add(
                Flat("different_lists", flat.scope(list(chain(*lists))), (length, len(excepted), *chain(*excepted)))
            )


def lay_out(c: Flat, given: Given) -> Layout:
    length = c.details[_LENGTH]
    lists = (c.scope[at : at + length] for at in range(0, len(c.scope), length))
    cells = [part for terms in lists for part in (sum(given.size[x] > 1 for x in terms), 1)]
    return Layout(ON_FIXING, LINEAR, c.details, cells, holes=c.scope)


@implements(notice)
def count_fixed(k: Globals, g: int, i: int) -> bool:
    at = 2 * (i // number(k, g, _LENGTH))
    add_to_cell(k, g, at + _UNFIXED, -1)
    set_cell(k, g, at + _IS_DUE, 1)
    return cell(k, g, at + _UNFIXED) <= 1


@implements(weak_pass)
def compare_lists(k: Globals, g: int) -> int:
    lists = arity(k, g) // number(k, g, _LENGTH)
    for one in range(lists):
        unfixed = cell(k, g, 2 * one + _UNFIXED)
        if unfixed <= 1 and cell(k, g, 2 * one + _IS_DUE) and goes_on(k):
            set_cell(k, g, 2 * one + _IS_DUE, 0)
            for other in range(lists):
                if other != one and unfixed + cell(k, g, 2 * other + _UNFIXED) <= 1:
                    _keep_apart(k, g, other if unfixed else one, one if unfixed else other)
    return AWAKE


@compiled
def _keep_apart(k: Globals, g: int, fixed: int, other: int) -> None:
    length, last = number(k, g, _LENGTH), 0
    for i in range(length):
        y = variable(k, g, other * length + i)
        if not is_fixed(k, y):
            last = i
        elif k.low[y] != k.low[variable(k, g, fixed * length + i)]:
            return
    for row in range(number(k, g, _EXCEPTED_COUNT)):
        matches = True
        for i in range(length):
            matches &= k.low[variable(k, g, fixed * length + i)] == number(k, g, _EXCEPTED + row * length + i)
        if matches:
            return
    exclude(k, variable(k, g, other * length + last), k.low[variable(k, g, fixed * length + last)])
