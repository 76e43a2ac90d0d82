"""An ordering whose weights count fruitful revisions."""

from solver._compiler.language import implements
from solver._engine.binary.hooks import on_fruitful
from solver._engine.core.scores import Scores, add_weight


@implements(on_fruitful)
def blame(k: Scores, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    add_weight(k, arc, y, 1, 1)
