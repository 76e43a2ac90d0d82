"""Reads what a plug-in's failure left in the block."""

import ctypes
import pickle

from solver._compiler.block import Block
from solver._errors import PluginError, PluginHungError
from solver._plugins.selection import Selection


class _Exception(ctypes.Structure):
    """The start of numba's record, which is a constant of the machine code."""

    _fields_ = [("pickled", ctypes.c_void_p), ("length", ctypes.c_int32)]


def raise_any_fault(k: Block, plugins: Selection) -> None:
    """While the code is still loaded."""
    if not k["fault"]:
        return
    record = _Exception.from_address(k["fault"])
    kind, arguments, _ = pickle.loads(ctypes.string_at(record.pickled, record.length))
    file, line = divmod(k["fault_site"], 2**32)
    place, said = f"{plugins.files[file]}:{line}", " ".join(map(str, arguments))
    if kind is TimeoutError:
        raise PluginHungError(f"{place}: {said}")
    raise PluginError(f"{place}: {kind.__name__} at node {k['nodes']:,}{f': {said}' if said else ''}")
