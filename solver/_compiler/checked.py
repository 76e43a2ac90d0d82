"""Runs the checked variant, in which a mistake stops the run and is raised with its place.

It holds every technique and reads every constant from the block, so that one serves for all variants of an entry. Its
code is handed a *record*: the cells of a `Fault`, and then for each field how many elements may be read and written.
"""

import ctypes
import linecache
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solver._compiler import target
from solver._compiler.block import Block
from solver._compiler.program import Program, Variant


class CheckError(RuntimeError):
    """Compiled code did what it must not. The message starts with the file and line."""


class Mistake(IntEnum):
    NONE = 0
    READ = 1
    WRITE = 2
    ASSERTION = 3
    DIVISION = 4
    SHIFT = 5
    EMPTY_SET = 6


class Fault(NamedTuple):
    mistake: int
    site: int  # see `site_of`
    field: int  # this and the next two are of a read or write: the array's place in the block
    start: int
    elements: int


_SAID = {
    Mistake.ASSERTION: "an assertion fails",
    Mistake.DIVISION: "a division by zero",
    Mistake.SHIFT: "a shift that is not by 0 to 63 bits",
    Mistake.EMPTY_SET: "an empty set has no first or last member",
}


def site_of(function: int, line: int) -> int:
    """`function` is a place in `Program.functions`."""
    return function << 32 | line


def at_site(program: Program, site: int, cause: str) -> str:
    number, line = divmod(site, 2**32)
    code = program.functions()[number].__code__
    source = linecache.getline(code.co_filename, line).strip()
    return f"{code.co_filename}:{line}, in {code.co_name}: {cause}\n    {source}"


def call(address: int, variant: Variant, k: Block) -> int:
    """Have the checked code at that address do what the variant would."""
    k.put(**dict(variant.constants), vectors=target.vectors())
    k.put(
        in_use=k["in_use"] & variant.program.switches(variant.switched) | variant.program.switches(variant.techniques)
    )
    record = np.zeros(len(Fault._fields) + 2 * len(k.fields), np.int64)
    limits, overlapping = record[len(Fault._fields) :].reshape(-1, 2), _overlapping(k)
    for name, array in k.arrays.items():
        limits[k.fields[name].place] = array.size, array.size * (array.flags.writeable and name not in overlapping)
    entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)(address)
    result: int = entry(k.cells.ctypes.data, record.ctypes.data)
    fault = Fault(*record[: len(Fault._fields)].tolist())
    if fault.mistake:
        cause = _SAID.get(Mistake(fault.mistake)) or _wrong_access(fault, k, overlapping)
        raise CheckError(at_site(variant.program, fault.site, cause))
    return result


def _overlapping(k: Block) -> dict[str, str]:
    """For each array that shares memory with others, one of those."""
    spans = sorted((int(k.cells[k.fields[name].place]), one.nbytes, name) for name, one in k.arrays.items() if one.size)
    found, reach, furthest = {}, 0, ""
    for start, length, name in spans:
        if start < reach:
            found[name], found[furthest] = furthest, name
        reach, furthest = max((reach, furthest), (start + length, name))
    return found


def _wrong_access(fault: Fault, k: Block, overlapping: dict[str, str]) -> str:
    name, end = list(k.fields)[fault.field], fault.start + fault.elements
    index = fault.start if fault.elements == 1 else f"{fault.start}:{end}"
    access = f"{name}[{index}] is {'read' if fault.mistake == Mistake.READ else 'written'}"
    if name not in k.arrays:
        return f"{access}, but {name} was never allocated"
    if fault.start < 0 or end > k.arrays[name].size:
        return f"{access}, but its length is {k.arrays[name].size}"
    if name in overlapping:
        return f"{access}, but {name} overlaps {overlapping[name]} in memory"
    return f"{access}, but {name} is shared between runs"
