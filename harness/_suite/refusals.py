"""Which files our reader or our search will refuse, as far as that is cheap to tell.

The start of each file is searched for sure signs. The smallest of the others are then read, for a few seconds.
"""

import re
import time
import warnings
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import solver
from harness._suite.manifest import PlannedGrid
from harness._suite.names import FOREIGN
from harness._suite.plan import Plan
from solver._api.models import decompressing, read, search_refusal
from solver.instances import FILE_BYTES

_START_BYTES = 2**20
_READING_S = 3
_UNSUPPORTED = re.compile(rb"<(stretch|flow|grammar)[\s>]")
_BUILT_IN = "the built-in solver"


class Refusal(NamedTuple):
    instance: str
    cause: str
    solvers: tuple[str, ...]


class _Look(NamedTuple):
    size: int  # decompressed, up to `_START_BYTES`
    is_xcsp3: bool = False
    cause: str | None = None
    is_read: bool = False  # the cause is only the search's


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
        instance = plan.instances[place]
        solvers = tuple(dict.fromkeys(name for readers in grids[place] for name in readers[look.is_xcsp3]))
        is_open = not look.cause or (look.is_read and solvers != (_BUILT_IN,))
        if solvers and is_open and look.size < _START_BYTES and time.monotonic() < deadline:
            look = _read_in_full(look, paths[place], instance.colors)
        elif solvers and not look.cause:
            unread += 1
        if look.cause and (refused := tuple(name for name in solvers if name == _BUILT_IN or not look.is_read)):
            refusals[place] = Refusal(instance.name, look.cause, refused)
    return [refusals[place] for place in sorted(refusals)], unread


def _readers(grid: PlannedGrid, *, is_xcsp3: bool) -> list[str]:
    """The solvers that get such a file through our reader."""
    others = [
        peer.name
        for peer in grid.peers
        if peer.uses_our_reader or (peer.needs_reader and not (is_xcsp3 and peer.published_xcsp3))
    ]
    return [_BUILT_IN] * bool(grid.heuristics or grid.preset) + list(dict.fromkeys(others))


def _look(path: Path) -> _Look:
    try:
        with decompressing(path) as stream:
            start = stream.read(_START_BYTES)
        is_too_large = path.stat().st_size > FILE_BYTES.most
    except (OSError, solver.InputError) as error:
        return _Look(0, cause=f"it cannot be read ({error})")
    cause = f"it is past the limit of {FILE_BYTES.most:,} bytes" if is_too_large else None
    if not re.match(rb"(\xef\xbb\xbf)?\s*<", start):
        foreign = FOREIGN.search(path.name)
        is_graph = re.search(rb"(?mi)^p\s+(edges?|col)\s", start)
        return _Look(len(start), cause=f"the format .{foreign[1]} is not read" if foreign and not is_graph else cause)
    text = re.sub(rb"(?s)<!--.*?(-->|\Z)", b"", start)
    if re.search(rb"<(presentation|domains)[\s>]", text):  # XCSP 2
        return _Look(len(start), cause=cause)
    is_xcsp3 = b"<instance" in text
    if found := _UNSUPPORTED.search(text):
        cause = f"the constraint <{found[1].decode()}> is not supported"
    elif not cause and re.search(rb"<objectives[\s>]|<instance\b[^<>]*\btype\s*=\s*.COP", text):
        return _Look(len(start), is_xcsp3, "it is an optimisation problem", is_read=True)
    return _Look(len(start), is_xcsp3, cause)


def _read_in_full(look: _Look, path: Path, colors: int | None) -> _Look:
    try:
        with warnings.catch_warnings(action="ignore"):
            model = read(path, colors)
    except solver.InputError as error:
        cause = re.sub(r"^:(\d+):", r"line \1:", str(error).removeprefix(str(path))).removeprefix(": ")
        return look._replace(cause=cause, is_read=False)
    if look.cause or not (refusal := search_refusal(model)):
        return look
    return look._replace(cause=f"line {refusal.line}: {refusal}" if refusal.line else str(refusal), is_read=True)
