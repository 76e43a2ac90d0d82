"""Room on the trails of a mixed network.

Their length has no useful bound, but what one epoch adds has. So the search pauses while there is still room, and
Python makes more.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._engine.core.domains import TRAIL, Domains

_EPOCHS = 3  # a node's, a singleton test within it, and the next decision's
SAVED = ("saved_cell", "saved_value", "saved_above")


class Room(Domains):
    reversible: Array[np.int64]  # cells that a backtrack restores
    cell_saved_in: Array[np.int64]  # [cell] the epoch
    saved_cell: Array[np.int32]  # [change]
    saved_value: Array[np.int64]  # [change] what the cell held
    saved_above: Array[np.int64]  # [change] the top of the domains' trail
    saved_top: int
    trail_room: int  # this and the next are the highest tops that leave enough room
    saved_room: int


def make_room(k: Block) -> None:
    for names, top, room, per_epoch in (
        (TRAIL, "trail_top", "trail_room", len(k.arrays["domain"])),
        (SAVED, "saved_top", "saved_room", len(k.arrays.get("reversible", ()))),
    ):
        if k[top] >= k[room] and per_epoch:
            k.put(**{room: 2 * k[top] + per_epoch})
            for name in names:
                used = k.arrays.get(name, np.zeros(0))[: k[top]]
                k.zeros(**{name: k[room] + _EPOCHS * per_epoch})
                k.arrays[name][: k[top]] = used


@compiled
def has_room(k: Room) -> bool:
    return not k.mixed or (k.trail_top <= k.trail_room and k.saved_top <= k.saved_room)


@compiled
def set_reversible(k: Room, cell: int, value: int) -> None:
    if k.cell_saved_in[cell] != k.epoch:
        k.cell_saved_in[cell], top = k.epoch, k.saved_top
        k.saved_cell[top], k.saved_value[top], k.saved_above[top] = cell, k.reversible[cell], k.trail_top
        k.saved_top = top + 1
    k.reversible[cell] = value


@compiled
def restore_reversible(k: Room, mark: int) -> None:
    """A cell changes only after a domain has, so its changes since a mark are all above it."""
    while k.saved_top and k.saved_above[k.saved_top - 1] > mark:
        k.saved_top -= 1
        k.reversible[k.saved_cell[k.saved_top]] = k.saved_value[k.saved_top]
