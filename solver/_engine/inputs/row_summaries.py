"""Summaries of the rows of wide tables, which spare a revision from reading a whole row for each value.

A row has a *gap* if its conflicts are consecutive, and a relation is *ordered* if all its rows and columns have one.
Distances |x - y| > k, precedences and disjunctions x + d <= y or y + e <= x are ordered.

A row's *outline* tells in which of at most 64 *stretches* of words it has a support. Outlines are kept where most words
are empty or full, as with x = y + k and |x - y| < k, since few words are then read in vain.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._network.network import Relation

NO_SUMMARY = -1
_LEAST_OUTLINED = 4  # words in a row
_Words = NDArray[np.uint64]
_FULL = ~np.uint64(0)


class RowSummaries:
    """Collects the summaries of tables. Those of a relation's rows and of its columns are numbered in turn."""

    def __init__(self, widest: int) -> None:
        self._stretch_bits = ((widest - 1) // 64 // 64).bit_length()
        self._gaps = _Pool(np.zeros((0, 2), np.int32))
        self._outlines = _Pool(np.zeros(0, np.int64))

    def add(self, relation: Relation, transposed: Relation) -> None:
        gaps = _gaps(relation)
        back = None if gaps is None else _gaps(transposed)
        for table, found in ((relation, gaps), (transposed, back)):
            self._gaps.add(None if back is None else found)
            self._outlines.add(_outlines(table, self._stretch_bits) if back is None else None)

    def fields(self, table_of_arc: NDArray[np.int64]) -> dict[str, Any]:
        gaps = np.concatenate(self._gaps.parts)
        return {
            "gaps_at": np.array(self._gaps.places, np.int64)[table_of_arc],
            "gap_low": gaps[:, 0],
            "gap_high": gaps[:, 1],
            "outlines_at": np.array(self._outlines.places, np.int64)[table_of_arc],
            "outline": np.concatenate(self._outlines.parts),
            "stretch_bits": self._stretch_bits,
        }


class _Pool:
    """Arrays laid end to end."""

    def __init__(self, empty: NDArray[Any]) -> None:
        self.parts, self._end = [empty], 0
        self.places: list[int] = []

    def add(self, part: NDArray[Any] | None) -> None:
        self.places.append(NO_SUMMARY if part is None else self._end)
        if part is not None:
            self.parts.append(part)
            self._end += len(part)


def _gaps(table: Relation) -> NDArray[np.int32] | None:
    """The first and last conflict of each row, or 0 and -1 if it has none. None unless every row has a gap."""
    if not _has_gap(table.rows[len(table.rows) // 2].tobytes(), table.columns):  # which most tables fail at once
        return None
    conflicts = ~_words(table)
    conflicts[:, -1] &= _FULL >> np.uint64(-table.columns % 64)
    rows, word = np.arange(len(conflicts)), (conflicts != 0).argmax(axis=1)
    last_word = conflicts.shape[1] - 1 - (conflicts[:, ::-1] != 0).argmax(axis=1)
    number = np.bitwise_count(conflicts).sum(axis=1, dtype=np.int64)
    low = np.where(number, 64 * word + _first_bits(conflicts[rows, word]), 0)
    high = np.where(number, 64 * last_word + _last_bits(conflicts[rows, last_word]), -1)
    return np.stack([low, high], axis=1).astype(np.int32) if (high - low + 1 == number).all() else None


def _has_gap(row: bytes, columns: int) -> bool:
    return "1" not in f"{int.from_bytes(row, 'little'):0{columns}b}".strip("1")


def _first_bits(words: _Words) -> NDArray[np.uint8]:
    return np.bitwise_count(~words & (words - np.uint64(1)))


def _last_bits(words: _Words) -> NDArray[np.int64]:
    for shift in (1, 2, 4, 8, 16, 32):
        words = words | words >> np.uint64(shift)
    return np.bitwise_count(words).astype(np.int64) - 1


def _outlines(table: Relation, stretch_bits: int) -> NDArray[np.int64] | None:
    if table.columns <= 64 * (_LEAST_OUTLINED - 1):
        return None
    words = _words(table)
    used = words != 0
    if 2 * np.count_nonzero(used & (words != _FULL)) > words.size:
        return None
    stretches = np.logical_or.reduceat(used, np.arange(0, used.shape[1], 2**stretch_bits), axis=1)
    return _words(Relation(np.packbits(stretches, axis=1, bitorder="little"), 64)).view(np.int64).ravel()


def _words(table: Relation) -> _Words:
    height, width = table.rows.shape
    rows = np.zeros((height, -(-width // 8) * 8), np.uint8)
    rows[:, :width] = table.rows
    return rows.view(np.uint64)
