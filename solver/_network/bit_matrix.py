"""Transposes a matrix of packed bits. All but small ones stay packed meanwhile."""

import numpy as np
from numpy.typing import NDArray

_FEW_BYTES = 512
_ROWS_AT_ONCE = 512  # a multiple of 8, so that the bands join on whole bytes
# A square of 8 by 8 bits is a word. These exchange the corners of its squares of 2, of 4 and of 8.
_EXCHANGES = ((7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0x00000000F0F0F0F0))


def transposed(rows: NDArray[np.uint8], columns: int) -> NDArray[np.uint8]:
    height, width = rows.shape
    if rows.size <= _FEW_BYTES:
        bits = np.unpackbits(rows, axis=1, count=columns, bitorder="little")
        return np.ascontiguousarray(np.packbits(bits.T, axis=1, bitorder="little"))
    result = np.empty((8 * width, -(-height // 8)), np.uint8)
    for at in range(0, height, _ROWS_AT_ONCE):
        result[:, at // 8 : (at + _ROWS_AT_ONCE) // 8] = _transposed_band(rows[at : at + _ROWS_AT_ONCE])
    return result[:columns]


def _transposed_band(rows: NDArray[np.uint8]) -> NDArray[np.uint8]:
    height, width = -(-len(rows) // 8), rows.shape[1]
    by_byte = np.zeros((width, 8 * height), np.uint8)
    by_byte[:, : len(rows)] = rows.T
    squares = by_byte.view("<u8")
    for distance, corners in _EXCHANGES:
        differing = (squares ^ squares >> distance) & corners
        squares ^= differing | differing << distance
    return by_byte.reshape(width, height, 8).transpose(0, 2, 1).reshape(8 * width, height)
