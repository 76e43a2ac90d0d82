"""The further arrays of the extended search."""

import numpy as np

from solver._config import Config
from solver._engine.block import Block
from solver._engine.cliques import put_cliques
from solver._engine.layout import CHS_FIRST_STEP, LUBY_UNIT, Mode, Shape, Strong, Weighting
from solver._engine.prepare import Prepared, starts
from solver._options import OPTIONS

# Nogoods are never forgotten; once these cells (32 MB) are full, no more are learnt.
_POOL = 2**22
_FIRST_AUTO_SPAN = 64


def extend_state(k: Block, prepared: Prepared, config: Config, level: Mode) -> None:
    n, constraints = k["n"], len(k.arrays["target"]) // 2
    strong = Strong(OPTIONS["strong"].choices.index(config.strong))
    k.put(level=level, strong=strong, weighting=Weighting(OPTIONS["ordering"].choices.index(config.ordering)))
    k.put(two_way=config.branching == "2-way", last_conflict=config.last_conflict, step=CHS_FIRST_STEP)
    k.put(conflicting=np.full(config.last_conflict, -1))
    k.zeros(was_choice=n + 1, refuted_mark=n + 1, own_weight=n, last_wipeout=constraints, hot=len(prepared.slots))
    if config.restart_policy == "luby":
        k.put(is_luby=1, cutoff=LUBY_UNIT)
    if strong == Strong.NSAC:
        k.zeros(suspects=n, accused_by=n, in_scope=n)
    if config.heuristic == "Hauto":
        k.put(is_auto=1, rest=4, renewal=[0, _FIRST_AUTO_SPAN, _FIRST_AUTO_SPAN])
    if config.nogoods and config.restarts:
        literals_at = starts(np.full(n, len(prepared.values)) if prepared.shape == Shape.DIFFERENT else prepared.sizes)
        k.put(nogoods=1, literals_at=literals_at, pool_top=1, pool_room=_POOL)
        k.zeros(
            pool=_POOL, watchers=int(literals_at[-1]), refuted=int(literals_at[-1]), refuted_above=int(literals_at[-1])
        )
    if config.cliques and prepared.shape == Shape.DIFFERENT:
        put_cliques(k, prepared)
