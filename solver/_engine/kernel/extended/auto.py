"""Hauto: H3, with a bound l that follows what the strong pass gains for its work.

After each stretch of counted work, it compares fruitful revisions for each unit of work in the two passes. l doubles
if the strong pass did well enough, and halves otherwise. Past the highest l every revision is strong. Below the
lowest the search is plain AC, and tries again after a rest that doubles each time. No clock is read, so runs repeat.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.layout import Event, Kernel, Mode

_STRETCH = 20_000
_LEAST_SPAN, _MOST_SPAN = 4, 4096
_LONGEST_REST = 256
# How many times the weak pass's gain for its work the strong pass must reach. Counted work understates its cost.
_BAR = 8 / 3


@compiled
def retune(k: Kernel) -> None:
    weak_work = k.revisions - k.revisions_before
    if weak_work + k.strong_work < _STRETCH * (k.rest if k.level == Mode.WEAK else 1):
        return
    pays = k.strong_gain * weak_work > _BAR * k.weak_gain * k.strong_work
    span = k.renewal[Event.WIPEOUT.value]
    if k.level == Mode.WEAK:
        span, k.rest = _LEAST_SPAN * 4, min(2 * k.rest, _LONGEST_REST)
    elif pays:
        span, k.rest = min(2 * span, 2 * _MOST_SPAN), max(1, k.rest - 1)
    else:
        span >>= 1
    k.level = Mode.WEAK.value if span < _LEAST_SPAN else Mode.STRONG.value if span > _MOST_SPAN else Mode.ADAPTIVE.value
    k.renewal[Event.STRONG_DELETION.value] = k.renewal[Event.WIPEOUT.value] = span
    k.revisions_before = k.revisions
    k.strong_work = k.strong_gain = k.weak_gain = 0
