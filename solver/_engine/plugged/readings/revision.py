"""What a `Revision` has besides a constraint's attributes."""

from solver._compiler.language import compiled
from solver._engine.plugged.heuristic import COUNTERS, DEL, DEL_S, DWO, REV
from solver._engine.plugged.observed import Observed


@compiled
def _since(k: Observed, arc: int, event: int) -> int:
    c = COUNTERS * k.constraint[arc]
    return k.activity[c + REV] - k.activity[c + event]


@compiled
def since_wipeout(k: Observed, arc: int) -> int:
    return _since(k, arc, DWO)


@compiled
def since_deletion(k: Observed, arc: int) -> int:
    return _since(k, arc, DEL)


@compiled
def since_strong_deletion(k: Observed, arc: int) -> int:
    return _since(k, arc, DEL_S)
