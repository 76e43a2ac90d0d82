"""The heuristic `maxRPC`: every revision is strong."""

from solver._compiler.language import State, implements
from solver._engine.binary import hooks


@implements(hooks.is_ever_strong)
def is_ever_strong(k: State) -> bool:
    return True


@implements(hooks.begin_revisions)
def all_of_them(k: State, word: int, first_arc: int, slots: int) -> int:
    return slots


@implements(hooks.decide)
def decide(k: State, arc: int, slot: int, before: int, weak: int) -> bool:
    return True


@implements(hooks.may_be_strong)
def may_be_strong(k: State, y: int) -> bool:
    return True
