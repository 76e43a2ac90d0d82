"""A grid's axes become configurations. A parameter that a heuristic does not read does not multiply it."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import polars as pl

from analysis._schema import CONFIGURATION, SCHEMA
from harness._suite.manifest import Grid
from solver import Config
from solver._config import heuristic_named

_DEFAULT = Config()
_BOUNDS = ("l1", "l2", "l3")
COLUMNS = {name: SCHEMA[name] for name in (*CONFIGURATION, "restarts", "seed", "traced")}


class _Axis(NamedTuple):
    """Columns that take the same values together."""

    columns: Sequence[str]
    values: Sequence[Any]


def _products(grid: Grid) -> Iterator[list[_Axis]]:
    """For each heuristic, the axes to multiply."""
    for name in grid.heuristics or ():
        read = [parameter for parameter in (*_BOUNDS, "p") if heuristic_named(name).reads(parameter)]
        tied = [bound for bound in _BOUNDS if bound in read and grid.l and not getattr(grid, bound)]
        yield [
            _Axis(["heuristic"], [name]),
            *([_Axis(tied, grid.l)] if tied and grid.l else []),
            *(_Axis([one], getattr(grid, one) or [getattr(_DEFAULT, one)]) for one in read if one not in tied),
            _Axis(["restarts"], grid.restarts),
            _Axis(["seed"], grid.seeds),
            _Axis(["traced"], grid.trace),
        ]


def size_of(grid: Grid) -> int:
    return sum(prod(len(axis.values) for axis in axes) for axes in _products(grid))


def configurations(grid: Grid) -> pl.DataFrame:
    """A row for each, with `tag`, which spells it out for the run id."""
    frames = [reduce(lambda a, b: a.join(b, how="cross"), map(_frame, axes)) for axes in _products(grid)]
    blank = pl.DataFrame(schema=COLUMNS | {f"{name}_tag": pl.String for name in COLUMNS})
    tag = pl.concat_str([f"{name}_tag" for name in COLUMNS], separator="_", ignore_nulls=True)
    return pl.concat([blank, *frames], how="diagonal").select(*COLUMNS, tag=tag)


def _frame(axis: _Axis) -> pl.DataFrame:
    columns = []
    for name in axis.columns:
        columns.append(pl.Series(name, axis.values, COLUMNS[name]))
        columns.append(pl.Series(f"{name}_tag", [_tag(name, value) for value in axis.values], pl.String))
    return pl.DataFrame(columns)


def _tag(name: str, value: object) -> str | None:
    """Stored results are matched by these spellings, so they must never change."""
    if value is None or value is False:
        return None
    return str(value) if name == "heuristic" else name if value is True else f"{name}={value}"
