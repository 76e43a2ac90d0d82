"""Radio link frequency assignment as three files, var*, dom* and ctr*, each led by its number of lines."""

import re
from collections.abc import Iterator
from pathlib import Path

from solver._errors import InputError
from solver._formats.compression import SUFFIX
from solver._formats.source import Source, read_text
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.expressions import integer

_ROLES = ("var", "dom", "ctr")
_OPERATORS = {">": "gt", "=": "eq"}
_COMPRESSED = re.compile(f"{SUFFIX}$")


def recognises(source: Source) -> bool:
    return source.first_line().isdigit()


def triple(path: Path) -> list[Path] | None:
    """The var, dom and ctr files, if the path is one of them and the others lie beside it."""
    if path.name[:3].lower() not in _ROLES:
        return None
    found = [_sibling(path, role) for role in _ROLES]
    return found if all(file.is_file() for file in found) else None


def _sibling(path: Path, role: str) -> Path:
    exact = path.with_name(role + path.name[3:])
    if exact.exists() or not path.parent.is_dir():
        return exact
    wanted = _COMPRESSED.sub("", exact.name.lower())
    return next(
        (file for file in sorted(path.parent.iterdir()) if _COMPRESSED.sub("", file.name.lower()) == wanted), exact
    )


def read(source: Source) -> Draft:
    files = triple(source.path)
    if files is None:
        rest = source.path.name[3:] if source.path.name[:3].lower() in _ROLES else "NAME"
        raise InputError(f"an RLFAP instance needs var{rest}, dom{rest} and ctr{rest} in one folder")
    var, dom, ctr = (Source(file, read_text(file)) for file in files)
    draft = var.draft()
    domains: dict[int, Domain] = {}
    with dom.locating():
        for fields in _records(dom):
            number, *values = map(integer, fields)
            if not values or values[0] != len(values) - 1 or number in domains:
                raise InputError("expected a new domain's number, its size, and that many values")
            domains[number] = Domain.of(values[1:])
    with var.locating():
        for fields in _records(var):
            if len(fields) != 2 or integer(fields[1]) not in domains:
                raise InputError(f"expected a variable's number and the number of a domain in {dom.path.name}")
            draft.variable(f"x{integer(fields[0])}", domains[integer(fields[1])])
    with ctr.locating():
        for fields in _records(ctr):
            if len(fields) != 4 or fields[2] not in _OPERATORS:
                raise InputError("expected 'x y > distance' or 'x y = distance'")
            rule = draft.formula((_OPERATORS[fields[2]], ("dist", "x", "y"), integer(fields[3])))
            draft.post(rule, *(draft.number(f"x{integer(field)}") for field in fields[:2]))
    return draft


def _records(source: Source) -> Iterator[list[str]]:
    lines = source.lines()
    announced, found = integer(next(lines, (0, ""))[1]), 0
    for _, line in lines:
        found += 1
        yield line.split()
    if found != announced:
        raise InputError(f"the first line announces {announced} lines, but {found} follow")
