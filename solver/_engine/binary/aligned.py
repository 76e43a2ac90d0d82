"""Arrays that start on a cache line, so that no vector load at a multiple of its length straddles two."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_LINE = 64


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A flat copy."""
    room = np.empty(array.nbytes + _LINE, np.uint8)
    start = -room.ctypes.data % _LINE
    copy = room[start : start + array.nbytes].view(array.dtype)
    copy.reshape(array.shape)[...] = array
    return copy
