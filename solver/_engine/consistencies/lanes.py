"""Tests many tables against sets of values, with a vector lane for each row, and turns lanes into bits only at the end.

Rows of 16 and 32 bits are used as they are stored. Longer ones are cut into 16-bit pieces, so that a register holds
more lanes: a table is then the first pieces of all its rows, then the second pieces, and so on.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.vectors import Lanes, lanes_left, still_meeting
from solver._engine.binary.aligned import aligned
from solver._engine.binary.tables import Tables, row
from solver._engine.inputs.domain_layout import Ints
from solver._engine.inputs.shapes import Shape

_SHORT_32, _SHORT_64 = 24, 48  # the rows that fit three registers


class LaneTables(Tables):
    pieces: Array[np.uint16]  # the tables of 64-bit rows, cut up


def lay_out_lanes(k: Block, shape: Shape, tables: Ints) -> Ints:
    """For tables given by their first rows, what `keep_meeting` takes in their place."""
    if shape != Shape.LANES_64:
        return tables
    lanes = _SHORT_64 if k["widest"] <= _SHORT_64 else 64
    distinct, table_of = np.unique(tables, return_inverse=True)
    rows = np.lib.stride_tricks.sliding_window_view(k.arrays["rows_64"], lanes)[distinct]
    pieces = rows.view(np.uint16).reshape(-1, lanes, 4)[:, :, : lanes // 16]
    k.put(pieces=aligned(pieces.transpose(0, 2, 1)))
    return table_of * int(pieces[0].size)


@compiled
def is_short(k: LaneTables) -> bool:
    """Whether three registers do in place of four. Callers ask outside their loops, and pass on a constant."""
    return k.shape == Shape.LANES_16 or k.widest <= (_SHORT_32 if k.shape == Shape.LANES_32 else _SHORT_64)


@compiled
def keep_meeting(k: LaneTables, lanes: Lanes, table: int, values: int, short: bool) -> Lanes:
    """Those of the lanes whose row has one of the values."""
    if k.shape == Shape.LANES_16:
        return still_meeting(lanes, k.rows_16, table, values, 1, 1)
    if k.shape == Shape.LANES_32:
        if short:
            return still_meeting(lanes, k.rows_32, table, values, 1, 3)
        return still_meeting(lanes, k.rows_32, table, values, 1, 4)
    if short:
        return still_meeting(lanes, k.pieces, table, values, 3, 3)
    return still_meeting(lanes, k.pieces, table, values, 4, 4)


@compiled
def as_values(k: LaneTables, lanes: Lanes, short: bool) -> int:
    """The bits past a table's end mean nothing, and the caller masks them."""
    if k.shape == Shape.LANES_16:
        return lanes_left(lanes, 16, 1)
    if k.shape == Shape.LANES_32:
        return lanes_left(lanes, 32, 3) if short else lanes_left(lanes, 32, 4)
    return lanes_left(lanes, 16, 3) if short else lanes_left(lanes, 16, 4)


@compiled
def row_in_lanes(k: LaneTables, table: int, a: int, short: bool) -> int:
    """As `row`, of a table for `keep_meeting`."""
    if k.shape != Shape.LANES_64:
        return row(k, table, a)
    at, lanes = table + a, _SHORT_64 if short else 64
    low = k.pieces[at] | k.pieces[at + lanes] << 16 | k.pieces[at + 2 * lanes] << 32
    return low if short else low | k.pieces[at + 3 * lanes] << 48
