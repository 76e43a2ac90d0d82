"""DIMACS graphs, as colouring problems."""

import re
import warnings

from solver._errors import InputError, UnsupportedError
from solver._formats.source import Source
from solver._model.draft import Draft
from solver._model.expressions import integer
from solver._model.rules import DIFFERENT


def recognises(source: Source) -> bool:
    return bool(re.match(r"[pe]\s", source.first_line(), re.IGNORECASE))


def read(source: Source) -> Draft:
    draft = source.draft()
    edges: set[tuple[int, int]] = set()
    loops: set[int] = set()
    announced, listed = None, 0
    for _, line in source.lines():
        kind, *fields = line.lower().split()
        if kind == "p" and announced is None:
            announced = _header(fields, source.colors, draft)
        elif kind == "e" and announced is not None:
            u, v = _edge(fields, len(draft.domains))
            listed += 1
            if u == v:
                loops.add(u)
            else:
                edges.add((u - 1, v - 1))
        elif kind == "n":
            raise UnsupportedError("vertex weights make this another problem than colouring")
        else:
            raise InputError(f"expected one 'p edge' line and then 'e' lines, found {line[:40]!r}")
    if loops:
        warnings.warn(f"{source.path}: dropped the self-loop at vertex {str(sorted(loops))[1:-1]}", stacklevel=3)
    if announced not in (listed, 2 * listed, len(edges)):
        warnings.warn(f"{source.path}: the header announces {announced} edges, but {listed} are listed", stacklevel=3)
    for u, v in sorted(edges):
        draft.post(DIFFERENT, u, v)
    return draft


def _header(fields: list[str], colors: int | None, draft: Draft) -> int:
    if fields and fields[0] not in ("edge", "edges", "col"):
        raise UnsupportedError(f"a DIMACS problem of kind {fields[0][:20]!r} is not a graph")
    if len(fields) != 3 or integer(fields[1]) < 0:
        raise InputError("expected 'p edge VERTICES EDGES'")
    if colors is None or colors < 1:
        raise InputError("a graph needs a number of colours, 1 or more: give --colors, or colors in a suite")
    draft.variables(integer(fields[1]), colors, first=1)
    return integer(fields[2])


def _edge(fields: list[str], vertices: int) -> tuple[int, int]:
    if len(fields) == 3 and fields[2].isdigit():
        raise UnsupportedError("edge weights make this another problem than colouring")
    if len(fields) != 2:
        raise InputError("expected 'e VERTEX VERTEX'")
    u, v = sorted(map(integer, fields))
    if u < 1 or v > vertices:
        raise InputError(f"vertex {u if u < 1 else v} is outside 1..{vertices}")
    return u, v
