"""A plug-in's hooks."""

from solver._compiler.block import Block
from solver._compiler.language import hook, implements
from solver._engine.binary.hooks import on_fruitful, reads_sizes
from solver._engine.core import hooks
from solver._engine.inputs.request import Request
from solver._engine.plugged import own_state
from solver._engine.plugged.observed import Observed


def set_up(k: Block, request: Request) -> None:
    own_state.set_up(k, request)
    k.zeros(lost=request.network.n, word_seen=len(request.network.domains.words))


@hook
def call_on_deletion(k: Observed, arc: int) -> None: ...


@hook
def call_on_wipeout(k: Observed, arc: int) -> None: ...


@hook
def call_on_decision(k: Observed, failed: int) -> None: ...


@hook
def call_on_restart(k: Observed, nothing: int) -> None: ...


@implements(reads_sizes)
def may_read_sizes(k: Observed) -> bool:
    return True


@implements(on_fruitful)
def on_deletion(k: Observed, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    k.size_before, k.size_after, k.by_strong_pass = before, after, after < weak
    call_on_deletion(k, arc)
    if not after:
        call_on_wipeout(k, arc)


@implements(hooks.on_outcome)
def on_decision(k: Observed, consistent: bool) -> None:
    if k.is_assignment:
        call_on_decision(k, not consistent)


@implements(hooks.on_restart)
def on_restart(k: Observed) -> None:
    call_on_restart(k, 0)
