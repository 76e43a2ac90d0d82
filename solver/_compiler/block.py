"""Python's side of a program's memory."""

import copy
import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compiler import cache
from solver._compiler.program import Program


class Field(NamedTuple):
    place: int  # in 8-byte cells from the start of the block
    dtype: np.dtype[Any]
    kind: str  # "number", "array" or "constant"


@functools.cache
def layout(program: Program) -> dict[str, Field]:
    """The fields of all its state."""

    def listed() -> bytes:
        from solver._compiler.child import in_child

        return in_child("solver._compiler.fields", program)

    rows = map(str.split, cache.kept(cache.name_for("fields", program), listed).decode().splitlines())
    return {name: Field(place, np.dtype(dtype), kind) for place, (name, dtype, kind) in enumerate(rows)}


class Block:
    """Holds the fields, and keeps their arrays alive."""

    def __init__(self, program: Program) -> None:
        self.fields = layout(program)
        self.cells: NDArray[np.int64] = np.zeros(len(self.fields), np.int64)
        self.arrays: dict[str, NDArray[Any]] = {}

    def copy(self) -> "Block":
        """Its arrays are shared, and so from now on read-only."""
        other = copy.copy(self)
        other.cells, other.arrays = self.cells.copy(), {name: shared(array) for name, array in self.arrays.items()}
        return other

    def put(self, **values: Any) -> None:
        """Set fields. An array of the right type is used in place."""
        for name, value in values.items():
            place, dtype, kind = self.fields[name]
            if kind == "array":
                array = self.arrays[name] = np.ascontiguousarray(value, dtype)
                self.cells[place] = array.ctypes.data
            else:
                self.cells.view(dtype)[place] = value

    def zeros(self, **lengths: int) -> None:
        self.put(**{name: np.zeros(length, self.fields[name].dtype) for name, length in lengths.items()})

    def __getitem__(self, name: str) -> int:
        return int(self.cells[self.fields[name].place])


def shared(array: NDArray[Any]) -> NDArray[Any]:
    """Marks an array that outlives a run, which numpy and the checked variant then refuse to write."""
    array.setflags(write=False)
    return array
