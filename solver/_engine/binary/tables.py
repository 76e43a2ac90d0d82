"""The relations as tables of bits, and looking up supports when a domain is one word."""

import numpy as np

from solver._compiler.language import Array, Vectors, compiled
from solver._compiler.language.bits import first, last, members
from solver._compiler.language.vectors import all_lanes, lanes_left, lanes_meeting, still_meeting
from solver._engine.core.domains import Domains
from solver._engine.core.graph import Graph
from solver._engine.inputs.shapes import Shape


class Tables(Graph, Domains):
    rows_16: Array[np.uint16]  # all rows of all tables, in the one of these three that fits the shape
    rows_32: Array[np.uint32]
    rows_64: Array[np.int64]
    by_source: Array[np.int32]  # [arc] the table that gives, for a value of y, its supports in x
    by_target: Array[np.int32]  # [arc] the table that gives, for a value of x, its supports in y
    conflicts: Array[np.int32]  # [arc] the most values of y that any value of x conflicts with
    widest: int  # the size of the largest domain


@compiled
def row(k: Tables, table: int, a: int) -> int:
    if k.shape == Shape.LANES_16:
        return k.rows_16[table + a]
    if k.shape == Shape.LANES_32:
        return k.rows_32[table + a]
    return k.rows_64[table + a]


@compiled
def supported(k: Tables, arc: int, wanted: int, among: int, mostly_few: bool) -> int:
    """The values in `wanted`, of the arc's x, that have a support in `among`, of its y. `among` may be empty.

    With a vector lane for each value of x, this is one test of the whole table, with no loop and no branch. That wins
    outright while the table fills only a few registers. A larger one is first tried by its extreme rows.
    """
    if (k.shape == Shape.LANES_16 and k.vectors) or (k.shape == Shape.LANES_32 and k.vectors >= Vectors.LONG):
        return wanted & _rows_meeting(k, k.by_target[arc], among)
    if not among:
        return 0
    table = k.by_source[arc]
    # Where constraints are loose or ordered, the two extreme values mostly support everything.
    reach = row(k, table, first(among)) | row(k, table, last(among))
    if not wanted & ~reach:
        return wanted
    if (k.shape == Shape.LANES_32 and k.vectors) or (k.vectors >= Vectors.LONG and not mostly_few):
        return wanted & _rows_meeting(k, k.by_target[arc], among)
    for b in members(among & (among - 1)):
        reach |= row(k, table, b)
    return wanted & reach


@compiled
def _rows_meeting(k: Tables, table: int, values: int) -> int:
    """Lanes past the table's end hold other tables' rows, which the caller masks."""
    if k.shape == Shape.LANES_16:
        return lanes_meeting(k.rows_16, table, 16, values)
    if k.shape == Shape.LANES_32:
        if k.vectors == Vectors.LONG and k.widest <= 24:  # packing a fourth register's lanes is most of the cost
            return lanes_left(still_meeting(all_lanes(), k.rows_32, table, values, 1, 3), 32, 3)
        return lanes_meeting(k.rows_32, table, 32, values)
    if k.widest <= 40:
        return lanes_meeting(k.rows_64, table, 40, values)
    return lanes_meeting(k.rows_64, table, 64, values)
