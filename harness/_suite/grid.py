"""A grid's axes become configurations. An axis that a configuration does not read does not multiply it."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import groupby, product
from math import prod
from typing import Any, NamedTuple

import polars as pl

from analysis.schema import CONFIGURATION, PACKED, PARAMETERS, SCHEMA, packed, unpacked
from harness._peers.peer import Peer
from harness._suite.instance import digest
from harness._suite.manifest import AXES, Grid, PlannedGrid
from solver.options import OPTIONS, Config

_BOUNDS = ("l1", "l2", "l3")
_IMPLIED = ("rotation",)  # by a preset. It changes no search of a binary network, and so must not change its run id
_LONGEST_TAG = 60  # a run id also names its trace's file
# In the order of a run id's parts.
_NAMES = [name for name in CONFIGURATION if name != "identity"]
_TAGGED = [*_NAMES, "restarts", "seed", "traced", "external", "identity"]
COLUMNS = {name: SCHEMA[name] for name in (*_TAGGED, "command", "program", "cores", "judged_by")} | {
    "plugged": pl.Boolean(),
    "peer": pl.String(),
}

# A heuristic, its restart setting, and the options that are off their default, but for the paper's parameters.
Search = dict[str, Any]


class _Axis(NamedTuple):
    """Its rows are made only once the size of the whole suite is known to be bearable."""

    size: int
    rows: Iterable[dict[str, Any]]


def _axis(columns: Sequence[str], values: Sequence[Any]) -> _Axis:
    """Columns that take the same values together."""
    return _Axis(len(values), (dict.fromkeys(columns, value) for value in values))


def _products(grid: PlannedGrid) -> Iterator[list[_Axis]]:
    """Lists of axes to multiply."""
    for name, restarts in product(grid.heuristics or (), grid.restarts):
        yield [*_own_axes(grid, name, restarts), _axis(["seed"], grid.seeds), _axis(["traced"], grid.trace)]
    for name in grid.preset or ():
        config = Config.preset(name)
        alone = PlannedGrid.model_validate({key: getattr(config, key) for key in AXES if key not in _IMPLIED})
        labels = _Axis(1, [{"preset": name, "traced": False}])
        yield [*_own_axes(alone, config.heuristic, config.restarts), labels, _axis(["seed"], grid.seeds)]
    for _, variants in groupby(grid.peers, lambda peer: peer.name):
        rows = [_peer_row(peer, grid) for peer in variants]
        yield [_Axis(len(rows), rows), _axis(["seed"], grid.seeds)]


def has_restarts(grid: Grid) -> bool:
    return any(grid.restarts) or any(Config.preset(name).restarts for name in grid.preset or ())


def _peer_row(peer: Peer, grid: Grid) -> dict[str, Any]:
    return {
        "heuristic": peer.name,
        "external": True,
        "identity": peer.identity,
        "command": json.dumps(peer.command),
        "parameters": packed(peer.parameters or {}),
        "restarts": has_restarts(grid) if peer.restarts is None else peer.restarts,
        "peer": peer.model_dump_json(exclude_defaults=True),
        **peer.model_dump(include={"program", "cores", "judged_by"}),
        "traced": False,
    }


def _read(heuristic: str, restarts: bool) -> list[str]:
    return [name for name in AXES if OPTIONS[name].is_read(heuristic, restarts)]


def _own_axes(grid: PlannedGrid, heuristic: str, restarts: bool) -> list[_Axis]:
    read = [name for name in _read(heuristic, restarts) if name in PARAMETERS]
    tied = [bound for bound in _BOUNDS if bound in read and grid.l and not getattr(grid, bound)]
    return [
        *([_axis(tied, grid.l)] if tied and grid.l else []),
        *(_axis([one], getattr(grid, one) or [OPTIONS[one].default]) for one in read if one not in tied),
        _search_axis(grid, list(searches(grid, heuristic, restarts))),
    ]


def searches(grid: Grid, heuristic: str, restarts: bool) -> Iterator[Search]:
    given = [name for name in _read(heuristic, restarts) if name not in PARAMETERS and getattr(grid, name)]
    for values in product(*(getattr(grid, name) for name in given)):
        changed = {name: value for name, value in zip(given, values, strict=True) if value != OPTIONS[name].default}
        yield {"heuristic": heuristic, "restarts": restarts, **changed}


def _search_axis(grid: PlannedGrid, found: list[Search]) -> _Axis:
    """Each search, with every combination of the parameters of its plug-in functions."""
    by_search = {packed(use.search): use for use in grid.plugged or ()}
    uses = [by_search.get(packed(search)) for search in found]

    def rows() -> Iterator[dict[str, Any]]:
        for search, use in zip(found, uses, strict=True):
            row = {name: value for name, value in search.items() if name in COLUMNS} | {
                "options": packed({name: value for name, value in search.items() if name not in COLUMNS}),
                "identity": use.identity if use else Config(**search).identity(),
                "plugged": bool(use),
            }
            axes = use.parameters if use else {}
            for values in product(*axes.values()):
                yield row | {"parameters": packed(dict(zip(axes, values, strict=True)))}

    return _Axis(sum(prod(map(len, use.parameters.values())) if use else 1 for use in uses), rows())


def keys_read(grid: PlannedGrid) -> set[str]:
    """The axes of the suite that make a difference to this grid's runs. A plug-in's is `function.parameter`."""
    read = {"restarts", "trace", "seeds"} if grid.heuristics else set()
    for name, restarts in product(grid.heuristics or (), grid.restarts):
        options = _read(name, restarts)
        read |= {*options, *("l" for bound in _BOUNDS if bound in options and not getattr(grid, bound))}
    if grid.preset or any(peer.names("seed") for peer in grid.peers):
        read.add("seeds")
    read.update(key for peer in grid.peers for key in peer.parameters or ())
    return read.union(*(use.parameters for use in grid.plugged or ()))


def size_of(grid: PlannedGrid) -> int:
    return sum(prod(axis.size for axis in axes) for axes in _products(grid))


def configurations(grid: PlannedGrid) -> pl.DataFrame:
    """A row for each, with `tag`, which spells it out for the run id."""
    frames = [reduce(lambda a, b: a.join(b, how="cross"), map(_frame, axes)) for axes in _products(grid)]
    blank = pl.DataFrame(schema=COLUMNS | {f"{name}_tag": pl.String for name in _TAGGED})
    tag = pl.concat_str([f"{name}_tag" for name in _TAGGED], separator="_", ignore_nulls=True)
    return (
        pl.concat([blank, *frames], how="diagonal")
        .select(*COLUMNS, tag=tag)
        .with_columns(pl.col("external", "plugged").fill_null(False), pl.col("cores").fill_null(1))
    )


def _frame(axis: _Axis) -> pl.DataFrame:
    rows, columns = list(axis.rows), []
    for name in {name for row in rows for name in row}:
        values = [row.get(name) for row in rows]
        columns.append(pl.Series(name, values, COLUMNS[name]))
        if name in _TAGGED:
            columns.append(pl.Series(f"{name}_tag", [_tag(name, value) for value in values], pl.String))
    return pl.DataFrame(columns)


def _is_plain(value: object) -> bool:
    """Whether it suits a file's name, and no other value is spelled the same."""
    return not isinstance(value, str) or bool(re.fullmatch(r"(?!True$|False$|inf$)[A-Za-z][A-Za-z0-9_.+-]*", value))


def _tag(name: str, value: Any) -> str | None:
    """Stored results are matched by these spellings, so they must never change."""
    if value is None or value is False:
        return None
    if name in PACKED:
        spelled = "_".join(f"{key}={entry}" for key, entry in unpacked(value).items()).replace("/", "-")
        is_plain = name != "parameters" or all(map(_is_plain, unpacked(value).values()))
        return spelled if is_plain and len(spelled.encode()) <= _LONGEST_TAG else f"{name}={digest(value)[:16]}"
    return str(value) if name == "heuristic" else name if value is True else f"{name}={value}".replace("/", "-")
