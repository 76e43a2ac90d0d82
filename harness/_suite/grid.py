"""A grid's axes become configurations. A parameter that a heuristic does not read does not multiply it."""

import json
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from math import prod
from typing import Any, NamedTuple

import polars as pl

from analysis._schema import CONFIGURATION, SCHEMA
from harness._suite.manifest import Grid, PlannedGrid
from solver import Config
from solver._config import heuristic_named
from solver._options import OPTIONS

_DEFAULT = Config()
_BOUNDS = ("l1", "l2", "l3")
# In the order of a run id's parts.
_NAMES = [name for name in CONFIGURATION if name != "identity"]
COLUMNS = {name: SCHEMA[name] for name in (*_NAMES, "restarts", "seed", "traced", "external", "identity", "command")}


class _Axis(NamedTuple):
    """Columns that take the same values together."""

    columns: Sequence[str]
    values: Sequence[Any]


def _products(grid: PlannedGrid) -> Iterator[list[_Axis]]:
    """Lists of axes to multiply."""
    seeds = _Axis(["seed"], grid.seeds)
    for name, restarts in product(grid.heuristics or (), grid.restarts):
        yield [*_search_axes(grid, name, restarts), seeds, _Axis(["traced"], grid.trace)]
    for name in grid.preset or ():
        config = Config.preset(name)
        alone = Grid.model_validate({key: getattr(config, key) for key in (*_BOUNDS, "p", *OPTIONS)})
        yield [
            *_search_axes(alone, config.heuristic, config.restarts),
            _Axis(["preset"], [name]),
            seeds,
            _Axis(["traced"], [False]),
        ]
    # Tables are made for each restart setting; another solver joins the one with restarts, if there is one.
    restarts = any(grid.restarts) or any(Config.preset(name).restarts for name in grid.preset or ())
    for peer in grid.peers:
        fixed = {
            "heuristic": peer.name,
            "external": True,
            "identity": peer.identity,
            "command": json.dumps(peer.command),
            "restarts": restarts,
            "traced": False,
        }
        yield [*(_Axis([column], [value]) for column, value in fixed.items()), seeds]


def _search_axes(grid: Grid, heuristic: str, restarts: bool) -> list[_Axis]:
    read = [parameter for parameter in (*_BOUNDS, "p") if heuristic_named(heuristic).reads(parameter)]
    tied = [bound for bound in _BOUNDS if bound in read and grid.l and not getattr(grid, bound)]
    options = [
        name
        for name, option in OPTIONS.items()
        if getattr(grid, name) and (restarts or not option.needs_restarts) and (name, heuristic) != ("strong", "AC")
    ]
    return [
        _Axis(["heuristic"], [heuristic]),
        *([_Axis(tied, grid.l)] if tied and grid.l else []),
        *(_Axis([one], getattr(grid, one) or [getattr(_DEFAULT, one)]) for one in read if one not in tied),
        *(
            _Axis([one], [None if value == getattr(_DEFAULT, one) else value for value in getattr(grid, one)])
            for one in options
        ),
        _Axis(["restarts"], [restarts]),
    ]


def keys_read(grid: PlannedGrid) -> set[str]:
    """The axes of the suite that make a difference to this grid's runs."""
    read = {"restarts", "trace", "seeds"} if grid.heuristics else set()
    for name, restarts in product(grid.heuristics or (), grid.restarts):
        columns = {column for axis in _search_axes(grid, name, restarts) for column in axis.columns}
        read |= columns | {"l" for bound in _BOUNDS if bound in columns and not getattr(grid, bound)}
    if grid.preset or any("{seed}" in word for peer in grid.peers for word in peer.command):
        read.add("seeds")
    return read


def size_of(grid: PlannedGrid) -> int:
    return sum(prod(len(axis.values) for axis in axes) for axes in _products(grid))


def configurations(grid: PlannedGrid) -> pl.DataFrame:
    """A row for each, with `tag`, which spells it out for the run id."""
    frames = [reduce(lambda a, b: a.join(b, how="cross"), map(_frame, axes)) for axes in _products(grid)]
    blank = pl.DataFrame(schema=COLUMNS | {f"{name}_tag": pl.String for name in COLUMNS})
    tag = pl.concat_str([f"{name}_tag" for name in COLUMNS], separator="_", ignore_nulls=True)
    return (
        pl.concat([blank, *frames], how="diagonal")
        .select(*COLUMNS, tag=tag)
        .with_columns(pl.col("external").fill_null(False))
    )


def _frame(axis: _Axis) -> pl.DataFrame:
    columns = []
    for name in axis.columns:
        columns.append(pl.Series(name, axis.values, COLUMNS[name]))
        columns.append(pl.Series(f"{name}_tag", [_tag(name, value) for value in axis.values], pl.String))
    return pl.DataFrame(columns)


def _tag(name: str, value: object) -> str | None:
    """Stored results are matched by these spellings, so they must never change."""
    if value is None or value is False or name == "command":
        return None
    return str(value) if name == "heuristic" else name if value is True else f"{name}={value}".replace("/", "-")
