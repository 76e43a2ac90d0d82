"""The variable with the least |D| / wdeg.

Rounding to a score never swaps two ratios, it only makes some equal. So the best variable is among those with the top
score, which a vector scan finds, and only they are compared exactly. Few variables are all scanned; many play a
tournament.
"""

from solver._compiler.language import compiled, not_inlined
from solver._compiler.language.bits import members
from solver._compiler.language.vectors import lanes_at_least, largest
from solver._engine.core.chance import tie_order, wins_tie
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.scores import Scores, lead_of
from solver._engine.core.tournament import GROUP, mark_stale


@compiled
def least_dom_over_wdeg(k: Scores) -> int:
    return _best_by_tournament(k) if k.groups else _best_by_scan(k)


@compiled
def _best_by_scan(k: Scores) -> int:
    top = largest(k.score, 0, (k.n | 63) + 1)
    best = NO_VARIABLE
    for start in range(0, 0 if k.mixed and top < 0 else k.n, 64):
        for lane in members(lanes_at_least(k.score, start, 64, top)):
            if best < 0 or _precedes(k, start + lane, best):
                best = start + lane
    return best


@not_inlined
def _best_by_tournament(k: Scores) -> int:
    if k.seed and k.played_order != tie_order(k):
        k.played_order = tie_order(k)
        for x in range(0, k.n, GROUP):
            mark_stale(k, x)
    final, played = k.groups - 1, 0
    while played < k.stale_count:
        group = k.stale[played]
        _play(k, group)
        if group != final:
            mark_stale(k, k.group_entry[group])
        played += 1
    k.stale_count = 0
    return k.winner[k.group_entry[final]]


@compiled
def _play(k: Scores, group: int) -> None:
    start, best = GROUP * group, NO_VARIABLE
    top = largest(k.score, start, GROUP)
    for lane in members(lanes_at_least(k.score, start, GROUP, max(top, 0))):
        x = k.winner[start + lane]
        if best < 0 or _precedes(k, x, best):
            best = x
    k.score[k.group_entry[group]], k.winner[k.group_entry[group]] = top, best
    k.is_stale[group] = 0


@compiled
def _precedes(k: Scores, x: int, best: int) -> bool:
    assert x > best
    lead = lead_of(k, x, best)
    return wins_tie(k, x, best) if k.seed and lead == 0 else lead > 0
