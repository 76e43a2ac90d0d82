"""Finds an arc's *critical* witnesses with one vector comparison, when a domain is one word.

A witness z can refute a pair (a, b) only if a conflicts with all of b's supports in z. One survey of y's neighbours
notes how few those supports can be, and each entry lists the most conflicts in the same order of slots.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import all_if, count, first, has_several, members
from solver._compiler.language.vectors import lanes_not_below
from solver._engine.binary.aligned import aligned
from solver._engine.binary.tables import Tables, row
from solver._engine.consistencies.triangles import Triangles
from solver._engine.core.queue import Queue
from solver._engine.inputs.request import Request

_HARMLESS = 127  # more supports than any value has conflicts


class Critical(Tables, Triangles, Queue):
    side_conflicts: Array[np.int8]  # [64 * entry + slot] the third side's `conflicts`
    fewest_supports: Array[np.int8]  # [place among y's neighbours] a bound on those that a value of y has there
    supports_counted: int  # whether that is up to date for the current y


def list_conflicts(k: Block) -> None:
    is_shared = np.unpackbits(k.arrays["shared"].view(np.uint8), bitorder="little").view(bool)
    side_conflicts = np.full(len(is_shared), -_HARMLESS, np.int8)
    side_conflicts[is_shared] = k.arrays["conflicts"].astype(np.int8)[k.arrays["sides"]]
    k.put(side_conflicts=aligned(side_conflicts))


def set_up(k: Block, request: Request) -> None:
    k.put(fewest_supports=aligned(np.zeros(int(request.network.degrees.max(initial=0)) + 64, np.int8)))


@compiled
def count_supports(k: Critical, y: int) -> None:
    if k.supports_counted:
        return
    k.supports_counted, first_arc = 1, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.free[word] & k.in_triangle[word]):
            count_supports_in(k, y, first_arc + slot)
        first_arc += 64


@compiled
def count_supports_in(k: Critical, y: int, to_z: int) -> None:
    z, source = k.target[to_z], k.domain[y]
    if has_several(source):
        fewest = count(k.domain[z]) - k.conflicts[k.twin[to_z]]
    else:
        # If the last value of y leaves z whole, and z has been propagated, every value of x has a support there.
        supports = k.domain[z] & row(k, k.by_source[to_z], first(source))
        fewest = count(supports) | _HARMLESS & all_if((supports == k.domain[z]) & (k.queued[z] == 0))
    k.fewest_supports[to_z - k.arcs_at[y]] = fewest


@compiled
def critical_slots(k: Critical, y: int, entry: int) -> int:
    assert k.supports_counted
    word = k.shared_word[entry]
    reached = lanes_not_below(k.side_conflicts, 64 * entry, k.fewest_supports, 64 * word)
    return reached & k.free[k.words_at[y] + word]
