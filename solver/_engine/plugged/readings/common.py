"""The attributes that several views have, and that do not depend on the view."""

from solver._compiler.language import compiled
from solver._engine.plugged.observed import Observed


@compiled
def depth(k: Observed, _: int) -> int:
    return k.depth + 1


@compiled
def search(k: Observed, _: int) -> int:
    return 0
