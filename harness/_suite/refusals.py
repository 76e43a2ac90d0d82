"""Which files our reader will refuse, as far as that is cheap to tell.

The start of each file is searched for sure signs. The smallest of the others are then read, for a few seconds.
"""

import bz2
import gzip
import lzma
import re
import time
import warnings
import zlib
from collections import defaultdict
from collections.abc import Callable
from io import BufferedIOBase
from pathlib import Path
from typing import NamedTuple

import solver
from harness._suite.manifest import PlannedGrid
from harness._suite.names import FOREIGN
from harness._suite.plan import Plan
from solver.instances import FILE_BYTES

_START_BYTES = 2**20
_READING_S = 3
_OPENERS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ\x00": lzma.LZMAFile,
    b"\x5d\x00\x00": lzma.LZMAFile,
}
_UNSUPPORTED = re.compile(rb"<(stretch|flow|grammar)[\s>]")
_XCSP3_READERS = ("ACE", "Choco", "cosoco")


class Refusal(NamedTuple):
    instance: str
    cause: str
    solvers: tuple[str, ...]


class _Look(NamedTuple):
    size: int  # decompressed, up to `_START_BYTES`
    is_xcsp3: bool = False
    cause: str | None = None


def foreseen(plan: Plan) -> tuple[list[Refusal], int]:
    """Also how many files showed no sign, but were not read in full."""
    grids = defaultdict(list)
    for grid, places in plan.grids:
        readers = _readers(grid, is_xcsp3=False), _readers(grid, is_xcsp3=True)
        for place in places if readers[0] else ():
            grids[place].append(readers)
    paths = {place: Path(path) for place in grids if (path := plan.instances[place].path)}
    looks = {place: _look(path) for place, path in paths.items() if path.exists()}  # others await their download
    refusals, unread, deadline = {}, 0, time.monotonic() + _READING_S
    for place, look in sorted(looks.items(), key=lambda item: item[1].size):
        instance, cause = plan.instances[place], look.cause
        solvers = tuple(dict.fromkeys(name for readers in grids[place] for name in readers[look.is_xcsp3]))
        if solvers and not cause:
            if look.size < _START_BYTES and time.monotonic() < deadline:
                cause = _complaint(paths[place], instance.colors)
            else:
                unread += 1
        if solvers and cause:
            refusals[place] = Refusal(instance.name, cause, solvers)
    return [refusals[place] for place in sorted(refusals)], unread


def _readers(grid: PlannedGrid, *, is_xcsp3: bool) -> list[str]:
    """The solvers that get such a file through our reader."""
    others = [peer.name for peer in grid.peers if peer.needs_network and not (is_xcsp3 and peer.name in _XCSP3_READERS)]
    return ["the built-in solver"] * bool(grid.heuristics or grid.preset) + list(dict.fromkeys(others))


def _look(path: Path) -> _Look:
    try:
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
        for opened in [opened for magic, opened in _OPENERS.items() if start.startswith(magic)]:
            with opened(path) as stream:
                start = stream.read(_START_BYTES)
        is_too_large = path.stat().st_size > FILE_BYTES.most
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        return _Look(0, cause=f"it cannot be read ({error})")
    cause = f"it is past the limit of {FILE_BYTES.most:,} bytes" if is_too_large else None
    if not re.match(rb"(\xef\xbb\xbf)?\s*<", start):
        foreign = FOREIGN.search(path.name)
        is_graph = re.search(rb"(?mi)^p\s+(edges?|col)\s", start)
        return _Look(len(start), cause=f"the format .{foreign[1]} is not read" if foreign and not is_graph else cause)
    text = re.sub(rb"(?s)<!--.*?(-->|\Z)", b"", start)
    if re.search(rb"<(presentation|domains)[\s>]", text):  # XCSP 2
        return _Look(len(start), cause=cause)
    if re.search(rb"<objectives[\s>]|<instance\b[^<>]*\btype\s*=\s*.COP", text):
        cause = "it is an optimisation problem"
    elif found := _UNSUPPORTED.search(text):
        cause = f"the constraint <{found[1].decode()}> is not supported"
    return _Look(len(start), b"<instance" in text, cause)


def _complaint(path: Path, colors: int | None) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            solver.load(path, colors=colors)
    except solver.InputError as error:
        return re.sub(r"^:(\d+):", r"line \1:", str(error).removeprefix(str(path))).removeprefix(": ")
    return None
