"""Restarts after a growing number of backtracks. By default they are the paper's: 10, and then 1.5 times as many."""

from solver._compiler.block import Block
from solver._compiler.language import hook, implements
from solver._engine.core import hooks
from solver._engine.core.search import Search
from solver._engine.inputs.request import Request

_FIRST_CUTOFF, _GROWTH = 10, 1.5


class Restarts(Search):
    restarts: int
    cutoff: float
    backtracks: int


def set_up(k: Block, request: Request) -> None:
    k.put(restarts=request.config.restarts, cutoff=_FIRST_CUTOFF)


@hook
def next_cutoff(k: Restarts) -> float:
    return k.cutoff * _GROWTH


@hook
def is_worth_finishing(k: Restarts) -> bool:
    """Asked at a cutoff. If so, the search goes on to the next."""
    return False


@implements(hooks.wants_restart)
def reaches_cutoff(k: Restarts) -> bool:
    """Where values are refuted, only that counts as a backtrack. A restart would find a counted solution again."""
    if not k.restarts or k.has_solution or (hooks.refutes_failed_values(k) and not k.refuting):
        return False
    k.backtracks += 1
    if k.backtracks >= int(k.cutoff) and is_worth_finishing(k):
        raise_cutoff(k)
    return k.backtracks >= int(k.cutoff)


@implements(hooks.on_restart)
def raise_cutoff(k: Restarts) -> None:
    k.backtracks, k.cutoff = 0, next_cutoff(k)
