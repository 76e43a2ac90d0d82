"""Last-conflict reasoning (Lecoutre, Sais, Tabary and Vidal, 2009).

The variable whose assignment failed opens the *testing set*, and is chosen first until it can be assigned. The last
other variable that was given up meanwhile is the culprit, and joins the set if there is room. The set is emptied when
all of it is assigned and no culprit waits.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, implements
from solver._engine.core import hooks
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.scores import is_open
from solver._engine.core.search import Search
from solver._engine.inputs.request import Request


class LastConflict(Search):
    testing: Array[np.int32]
    testing_count: int
    testing_room: int
    culprit: int


def set_up(k: Block, request: Request) -> None:
    k.put(testing_room=request.config.last_conflict, culprit=NO_VARIABLE)
    k.zeros(testing=request.config.last_conflict)


@implements(hooks.on_outcome)
def open_set(k: LastConflict, consistent: bool) -> None:
    if not consistent and k.is_assignment and not k.testing_count:
        k.testing[0], k.testing_count = k.chosen[k.depth], 1


@implements(hooks.on_backtrack)
def note_culprit(k: LastConflict, x: int) -> None:
    is_new = 0 < k.testing_count < k.testing_room
    for i in range(k.testing_count):
        is_new &= k.testing[i] != x
    if is_new:
        k.culprit = x


@implements(hooks.preferred_variable)
def first_unassigned(k: LastConflict) -> int:
    for i in range(k.testing_count):
        if is_open(k, k.testing[i]):
            return k.testing[i]
    x, k.culprit = k.culprit if k.culprit != NO_VARIABLE and is_open(k, k.culprit) else NO_VARIABLE, NO_VARIABLE
    if x == NO_VARIABLE:
        k.testing_count = 0
    else:
        k.testing[k.testing_count] = x
        k.testing_count += 1
    return x


@implements(hooks.on_restart)
def forget(k: LastConflict) -> None:
    k.testing_count, k.culprit = 0, NO_VARIABLE
