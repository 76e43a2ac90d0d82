"""dom/wdeg (Boussemart, Hemery, Lecoutre and Sais, 2004): a wipe-out adds 1 to its constraint's weight.

It is added once the propagation is undone, which then need not touch a score.
"""

from solver._compiler.block import Block
from solver._compiler.language import implements
from solver._engine.binary.hooks import on_fruitful
from solver._engine.core.graph import NO_ARC
from solver._engine.core.hooks import on_retracted
from solver._engine.core.scores import Scores, add_weight
from solver._engine.inputs.request import Request


class Wdeg(Scores):
    failed_arc: int
    failed_source: int


def set_up(k: Block, request: Request) -> None:
    k.put(failed_arc=NO_ARC)


@implements(on_fruitful)
def note_wipeout(k: Wdeg, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    if not after:
        k.failed_arc, k.failed_source = arc, y


@implements(on_retracted)
def blame(k: Wdeg, x: int, a: int, has_others: bool) -> None:
    if k.failed_arc != NO_ARC:
        add_weight(k, k.failed_arc, k.failed_source, 1, 1)
        k.failed_arc = NO_ARC
