"""Python's side of the kernel's memory."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._engine import techniques
from solver._engine.language.state import STATES, State


class Field(NamedTuple):
    place: int  # in 8-byte cells from the start of the block
    dtype: np.dtype[Any]
    is_array: bool


@cache
def layout() -> dict[str, Field]:
    """The fields of all state, in an order that does not depend on that of the imports."""
    techniques.import_all()
    fields: dict[str, Field] = {}
    for state in (State, *sorted(STATES, key=lambda one: (".core." not in one.__module__, repr(one)))):
        for name, hint in state.__annotations__.items():
            if name in fields:
                raise TypeError(f"{state.__module__}: the field {name} is declared elsewhere too")
            stored = getattr(hint, "__args__", ())
            dtype = np.dtype(stored[0] if stored else np.float64 if hint is float else np.int64)
            fields[name] = Field(len(fields), dtype, bool(stored))
    return fields


class Block:
    """Holds the fields, and keeps their arrays alive."""

    def __init__(self, shared: "Block | None" = None) -> None:
        self.cells: NDArray[np.int64] = shared.cells.copy() if shared else np.zeros(len(layout()), np.int64)
        self.arrays: dict[str, NDArray[Any]] = dict(shared.arrays) if shared else {}

    def put(self, **values: Any) -> None:
        """Set fields. An array of the right type is used in place."""
        for name, value in values.items():
            place, dtype, is_array = layout()[name]
            if is_array:
                array = self.arrays[name] = np.ascontiguousarray(value, dtype)
                self.cells[place] = array.ctypes.data
            else:
                self.cells.view(dtype)[place] = value

    def zeros(self, **lengths: int) -> None:
        self.put(**{name: np.zeros(length, layout()[name].dtype) for name, length in lengths.items()})

    def __getitem__(self, name: str) -> int:
        return int(self.cells[layout()[name].place])
