"""A plug-in's variable ordering."""

from solver._compiler.block import Block
from solver._compiler.language import hook, implements
from solver._engine.core import hooks
from solver._engine.core.chance import wins_tie
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.scores import is_open
from solver._engine.inputs.request import Request
from solver._engine.plugged import own_state
from solver._engine.plugged.own_state import Plugged


def set_up(k: Block, request: Request) -> None:
    own_state.set_up(k, request)


@hook
def call_ordering(k: Plugged, x: int) -> float:
    return 0.0


@implements(hooks.best_variable)
def with_least_key(k: Plugged) -> int:
    best, least = NO_VARIABLE, 0.0
    for x in range(k.n):
        if is_open(k, x):
            key = call_ordering(k, x)
            if best == NO_VARIABLE or key < least or (key == least and wins_tie(k, x, best)):
                best, least = x, key
    return best
