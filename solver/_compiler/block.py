"""Python's side of the kernel's memory."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compiler import cache


class Field(NamedTuple):
    place: int  # in 8-byte cells from the start of the block
    dtype: np.dtype[Any]
    is_array: bool


@functools.cache
def layout() -> dict[str, Field]:
    """The fields of all state."""
    rows = map(str.split, cache.kept(cache.name_for("fields"), _list_fields).decode().splitlines())
    return {name: Field(place, np.dtype(dtype), kind == "array") for place, (name, dtype, kind) in enumerate(rows)}


def _list_fields() -> bytes:
    from solver._compiler.child import in_child

    return in_child("solver._compiler.fields", cache.source_key())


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
