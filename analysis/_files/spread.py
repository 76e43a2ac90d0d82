"""Spreads the entries of the JSON columns into columns of their own.

The JSON is what counts. The spread columns are for people, and are made afresh whenever rows are stored or loaded.
Statistics are spread only on loading: all files of a folder have the same columns, and any run may bring a new one.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

import polars as pl

from analysis._files.reported import statistics_of
from analysis.schema import PACKED, SCHEMA, SPREAD, unpacked

# What the tables add to rows as they work.
_WORKING = frozenset(
    {"config", "solved", "time", "low", "high", "value", "key", "metric", "failure", "baseline", "timed_out", "best"}
)
_KINDS: dict[frozenset[type], pl.DataType] = {
    frozenset({bool}): pl.Boolean(),
    frozenset({int}): pl.Int64(),
    frozenset({float}): pl.Float64(),
    frozenset({int, float}): pl.Float64(),
    frozenset({str}): pl.String(),
}


class Column(NamedTuple):
    source: str  # a JSON column
    kind: pl.DataType
    values: dict[str, Any]  # by the text in the source


class _Entry(NamedTuple):
    text: str
    key: str
    value: Any


Layout = dict[str, Column]


def layout_of(*frames: pl.DataFrame) -> Layout:
    """The columns that all these rows need. `recent.bound` gets the column `bound`, wherever that is unambiguous."""
    layout: Layout = {}
    for source in (*PACKED, "tags"):
        by_name = defaultdict(list)
        for text in sorted(
            {text for frame in frames if source in frame for text in frame[source].drop_nulls().unique()}
        ):
            for key, value in unpacked(text).items():
                by_name[key.rpartition(".")[2] if source in PACKED else key].append(_Entry(text, key, value))
        for short in sorted(by_name):
            for name, entries in _told_apart(short, by_name[short]):
                layout[free_name(name, SPREAD[source], layout)] = _column(source, entries)
    return layout


def free_name(name: str, prefix: str, taken: Container[str] = ()) -> str:
    """The name, with the prefix if it is in use, or if polars would take it for a pattern."""
    while name in SCHEMA or name in _WORKING or name in taken or name == "*" or name.startswith("^"):
        name = prefix + name
    return name


def statistic_columns(rows: pl.DataFrame, taken: Container[str] = ()) -> list[pl.Series]:
    """A column for each statistic but `nodes`, which the schema has."""
    found = statistics_of(rows)
    columns: dict[str, pl.Series] = {}
    for key in sorted(found.keys() - {"nodes"}):
        name = free_name(key, SPREAD["statistics"], taken)
        while name in columns or (name != key and (name in found or name in taken)):
            name = SPREAD["statistics"] + name
        columns[name] = found[key].alias(name)
    return list(columns.values())


def _told_apart(name: str, entries: list[_Entry]) -> Iterator[tuple[str, list[_Entry]]]:
    """Keys share a column unless a row has two of them, or their types do not go together."""
    if len({entry.text for entry in entries}) == len(entries) and _kind(entries) is not None:
        yield name, entries
        return
    for key in sorted({entry.key for entry in entries}):
        yield key, [entry for entry in entries if entry.key == key]


def _kind(entries: list[_Entry]) -> pl.DataType | None:
    return _KINDS.get(frozenset(type(entry.value) for entry in entries))


def _column(source: str, entries: list[_Entry]) -> Column:
    kind = _kind(entries) or pl.String()
    convert: Any = kind.to_python()
    return Column(source, kind, {entry.text: convert(entry.value) for entry in entries})


def kinds_of(layout: Layout) -> list[tuple[str, pl.DataType]]:
    return [(name, column.kind) for name, column in layout.items()]


def spread(rows: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    return rows.with_columns(
        pl.col(source).replace_strict(values, default=None, return_dtype=kind).alias(name)
        for name, (source, kind, values) in layout.items()
    )
