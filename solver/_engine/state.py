"""The arrays that one run changes. They are allocated here, so that the search itself allocates nothing."""

import numpy as np

from solver._config import Config, Heuristic, heuristic_named
from solver._engine.block import Block
from solver._engine.extended_state import extend_state
from solver._engine.layout import Event, Mode, Shape, Variant
from solver._engine.prepare import Prepared
from solver._errors import InputError

_FIRST_CUTOFF = 10
_SOLUTION_CELLS = 2**17  # few enough for the checker to return within the promised 50 ms


def mode_of(config: Config) -> Mode:
    return {"AC": Mode.WEAK, "maxRPC": Mode.STRONG}.get(config.heuristic, Mode.ADAPTIVE)


def variant_of(shape: Shape, config: Config, *, trace: bool) -> Variant:
    if not config._is_extended():
        return Variant(shape, mode_of(config), trace)
    if trace:
        raise InputError("a trace is of the paper's search; it cannot go with Hauto or the options beyond the paper")
    return Variant(shape, Mode.WEAK, extended=True)


def new_state(prepared: Prepared, config: Config, *, count: bool) -> Block:
    k = Block(prepared.block)
    n, arcs, words = k["n"], len(k.arrays["target"]), len(prepared.slots)
    degree = np.diff(k.arrays["arcs_at"])
    witnesses = int(degree.max(initial=0)) + 1
    # Each entry but an assignment's removes a value, and one assignment may be a singleton test's.
    trail = int(prepared.sizes.sum()) + n + 1
    ring = 1 << (n + 1).bit_length()
    room = max(1, _SOLUTION_CELLS // max(n, arcs, 1)) if count else 1

    k.put(domain=prepared.domain.copy(), free=prepared.slots.copy(), weight=np.ones(arcs, np.int64))
    k.put(wdeg=degree.astype(np.int64), score=np.full(n // 64 * 64 + 64, -1, np.int32))
    k.put(queue_mask=ring - 1, depth=-1, solution_room=room)
    k.put(seed=config.seed, restarts=config.restarts, cutoff=_FIRST_CUTOFF)
    k.zeros(trail_variable=trail, trail_bits=trail, queue=ring, queued=n, assigned=n, remaining=64)
    k.zeros(chosen=n + 1, tried=n + 1, mark=n + 1, solutions=room * n)
    if mode_of(config) != Mode.WEAK:
        k.zeros(
            witness_domain=witnesses,
            witness_side=witnesses,
            witness_table=witnesses,
        )
        k.zeros(small=words, threatened=words)
    if mode_of(config) == Mode.ADAPTIVE:
        k.zeros(hot=words, countdown=arcs // 2)
        _put_heuristic(k, config, heuristic_named(config.heuristic))
    if prepared.shape == Shape.WIDE:
        width = k["widest"] // 64 + 1
        k.put(size=prepared.sizes.astype(np.int32))
        k.zeros(trail_word=trail, kept=width, pending=width, covered=width, partners=width)
        k.zeros(witness_back=witnesses, residue=prepared.residue_count)
    if config._is_extended():
        extend_state(k, prepared, config, mode_of(config))
    return k


def _put_heuristic(k: Block, config: Config, heuristic: Heuristic) -> None:
    """Express H1 to H3 as one countdown per constraint; `kernel/activity.py` gives the reasoning."""
    watched = {Event.DELETION: (2, config.l2), Event.STRONG_DELETION: (3, config.l3), Event.WIPEOUT: (1, config.l1)}
    span = np.array([bound + 1 if h in heuristic.members else 0 for h, bound in watched.values()], np.int64)
    floors = np.zeros_like(span)
    if heuristic.conjunctive:
        rarest = np.flatnonzero(span)[-1]
        floors[:rarest], span[:rarest] = span[:rarest], 0
    k.put(renewal=np.maximum.accumulate(span), span=floors, has_floors=floors.any())
    k.put(uses_h4=4 in heuristic.members, p=config.p, conjunctive=heuristic.conjunctive)
    if floors.any():
        k.zeros(floor=len(k.arrays["target"]))
