"""Python's side of the kernel's memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._engine.layout import FIELDS

_CELLS = 1 + max(field.place for field in FIELDS.values())


class Block:
    """Holds the fields of `layout.Kernel`, and keeps their arrays alive."""

    def __init__(self, shared: "Block | None" = None) -> None:
        self.cells: NDArray[np.int64] = shared.cells.copy() if shared else np.zeros(_CELLS, np.int64)
        self.arrays: dict[str, NDArray[Any]] = dict(shared.arrays) if shared else {}

    def put(self, **values: Any) -> None:
        """Set fields. An array of the right type is used in place."""
        for name, value in values.items():
            place, dtype, is_array = FIELDS[name]
            if is_array:
                array = self.arrays[name] = np.ascontiguousarray(value, dtype)
                self.cells[place] = array.ctypes.data
            else:
                self.cells.view(dtype)[place] = value

    def zeros(self, **lengths: int) -> None:
        self.put(**{name: np.zeros(length, FIELDS[name].dtype) for name, length in lengths.items()})

    def __getitem__(self, name: str) -> int:
        return int(self.cells[FIELDS[name].place])
