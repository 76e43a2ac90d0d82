"""One more table for each triangle of a *functional* arc, where no value a of x has two supports in y.

a's support is then known beforehand, and so are the values of z that go with both. Those are a's row in the triangle's
*joint* table, so that a single test of it against D(z) settles every pair.
"""

import numpy as np

from solver._compiler.block import Block
from solver._engine.inputs.domain_layout import Ints, starts

MOST_JOINT_ROWS = 2**21


def add_joint_tables(k: Block, pool: str) -> tuple[Ints, Ints]:
    """Appends them to the pool of rows, and sets `has_joint_tables`. Returns their triangles, and each one's table."""
    arrays, values = k.arrays, np.arange(k["widest"])
    rows, by_target = arrays[pool].view(f"u{arrays[pool].itemsize}"), arrays["by_target"]
    several_before = starts(np.bitwise_count(rows) > 1)
    heights = arrays["initial_size"][arrays["target"][: len(by_target)]]
    is_functional = several_before[by_target + heights] == several_before[by_target]
    arc_of = np.repeat(np.arange(len(by_target)), np.diff(arrays["shared_at"][: len(by_target) + 1]))
    if np.bitwise_count(arrays["shared"].view(np.uint64))[is_functional[arc_of]].sum() > MOST_JOINT_ROWS // len(values):
        is_functional[:] = False

    entries = np.flatnonzero(is_functional[arc_of])
    place, slot = np.nonzero(arrays["shared"][entries, None] >> np.arange(64) & 1)
    entry, rank = entries[place], np.arange(len(place)) - np.searchsorted(place, place)
    arc, triangles = arc_of[entry], arrays["sides_at"][entry] + rank
    to_z = arrays["arcs_at"][arrays["target"][arrays["twin"][arc]]] + 64 * arrays["shared_word"][entry] + slot
    sides = np.stack([by_target[arc], by_target[arrays["sides"][triangles]], arrays["by_source"][to_z]])
    (x_to_y, x_to_z, y_to_z), table_of = np.unique(sides, axis=1, return_inverse=True)

    support = np.bitwise_count(rows[x_to_y[:, None] + values] - 1) % 64  # arbitrary for a value that has none
    joint = rows[x_to_z[:, None] + values] & rows[y_to_z[:, None] + support]
    if len(joint):
        k.put(**{pool: np.concatenate([rows, joint.ravel(), np.zeros(64, rows.dtype)]).view(arrays[pool].dtype)})
    k.put(has_joint_tables=is_functional)
    return triangles, len(rows) + table_of.ravel() * len(values)
