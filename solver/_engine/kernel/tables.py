"""Looking up supports when a domain is one word."""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import first, last, members
from solver._engine.kernel.lowering.vectors import lanes_meeting
from solver._engine.layout import Kernel, Shape


@compiled
def row(k: Kernel, table: int, a: int) -> int:
    if k.shape == Shape.LANES_16:
        return k.rows_16[table + a]
    if k.shape == Shape.LANES_32:
        return k.rows_32[table + a]
    return k.rows_64[table + a]


@compiled
def supported(k: Kernel, arc: int, wanted: int, among: int) -> int:
    """The values in `wanted`, of the arc's x, that have a support in `among`, of its y.

    With a vector lane for each value of x, this is one test of the whole table, with no loop and no branch. Lanes past
    the table's end hold other tables' rows, and `wanted` masks them.
    """
    if k.vectors and k.shape == Shape.LANES_16:
        return wanted & lanes_meeting(k.rows_16, k.by_target[arc], 16, among)
    if k.vectors and k.shape == Shape.LANES_32:
        return wanted & lanes_meeting(k.rows_32, k.by_target[arc], 32, among)
    if not among:
        return 0
    table = k.by_source[arc]
    # Where constraints are loose or ordered, the two extreme values mostly support everything.
    reach = row(k, table, first(among)) | row(k, table, last(among))
    if wanted & ~reach:
        for b in members(among & (among - 1)):
            reach |= row(k, table, b)
    return wanted & reach
