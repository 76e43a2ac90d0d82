"""Spreads the entries of the JSON columns into columns of their own.

The JSON is what counts. The spread columns are for people, and are made afresh whenever rows are stored or loaded.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from analysis.schema import SCHEMA, SPREAD, unpacked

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
    for source, prefix in SPREAD.items():
        by_name = defaultdict(list)
        for text in sorted(
            {text for frame in frames if source in frame for text in frame[source].drop_nulls().unique()}
        ):
            for key, value in unpacked(text).items():
                by_name[key.rpartition(".")[2]].append(_Entry(text, key, value))
        for short in sorted(by_name):
            for name, entries in _told_apart(short, by_name[short]):
                while name in SCHEMA or name in layout:
                    name = prefix + name
                layout[name] = _column(source, entries)
    return layout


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
