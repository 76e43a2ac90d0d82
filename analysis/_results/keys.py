"""Keys: the columns, tags and parameters that results are grouped by, filtered by and drawn against."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

import polars as pl

from analysis._errors import ResultsError
from analysis._files.spread import layout_of, statistic_columns
from analysis._words import natural
from analysis.schema import OPTIONS, PACKED, PARAMETERS, SCHEMA, SPREAD, unpacked

BOUNDS = ("l1", "l2", "l3")
# What the null of an option stands for.
DEFAULTS = {
    "strong": "light-maxRPC",
    "ordering": "dom/wdeg",
    "last_conflict": 0,
    "branching": "d-way",
    "restart_policy": "geometric",
    "nogoods": False,
    "cliques": False,
    "value_ordering": "ascending",
}


class Key(NamedTuple):
    name: str
    source: str  # a column of the schema, or "l" for whichever of l1, l2 and l3 varies
    values: pl.Expr  # over labelled rows
    entries: frozenset[str] = frozenset()  # its names inside a JSON source

    @property
    def is_parameter(self) -> bool:
        """Whether it is a setting that only some configurations have."""
        return self.source in ("l", *PARAMETERS, *OPTIONS, *PACKED)


def keys_of(rows: pl.DataFrame, sources: Iterable[str] = (*PACKED, "tags")) -> dict[str, Key]:
    """The entries of some JSON columns, under the names of their spread columns."""
    found, wanted = {}, list(sources)
    for name, (source, kind, values) in layout_of(rows).items():
        if source in wanted:
            entries = {entry for text in values for entry in unpacked(text)}
            expression = pl.col(source).replace_strict(values, default=None, return_dtype=kind)
            found[name] = _defaulted(Key(name, source, expression, _meant(name, source, entries)), kind)
    return found


def _statistics(rows: pl.DataFrame, taken: dict[str, Key]) -> dict[str, Key]:
    distinct = rows.drop_nulls("statistics").unique("statistics")
    return {
        one.name: Key(
            one.name, "statistics", pl.col("statistics").replace_strict(distinct["statistics"], one, default=None)
        )
        for one in statistic_columns(distinct, taken)
    }


def _meant(name: str, source: str, entries: set[str]) -> frozenset[str]:
    while not (found := {entry for entry in entries if name in (entry, entry.rpartition(".")[2])}):
        if not name.startswith(SPREAD[source]):
            break
        name = name.removeprefix(SPREAD[source])
    return frozenset(found)


def _defaulted(key: Key, kind: pl.DataType) -> Key:
    """An option is stored only where it is off its default."""
    if key.source != "options":
        return key
    default = DEFAULTS.get(key.name, "default")
    values = key.values.fill_null(False) if kind == pl.Boolean else key.values.cast(pl.String).fill_null(default)
    return key._replace(values=pl.when(~pl.col("external")).then(values))


def key_of(rows: pl.DataFrame, name: str) -> Key:
    """`rows` are labelled. A parameter also answers to its full name, as in `mine.order`."""
    if name in OPTIONS:
        return Key(name, name, pl.when(~pl.col("external")).then(pl.col(name).fill_null(DEFAULTS[name])))
    if name in SCHEMA:
        return Key(name, name, pl.col(name))
    known = keys_of(rows)
    if name in known:
        return known[name]
    if name == "config":
        return Key(name, name, pl.col(name).cast(pl.String))
    if name == "l":
        varying = [pl.when(pl.col(bound).drop_nulls().n_unique().over("heuristic") > 1).then(bound) for bound in BOUNDS]
        return Key(name, name, pl.coalesce(*varying, *BOUNDS))
    statistics = _statistics(rows, known)
    for key in (known | statistics).values():
        if name in key.entries and len(key.entries) > 1:
            texts = [text for text in rows[key.source].drop_nulls().unique() if name in unpacked(text)]
            return Key(name, key.source, pl.when(pl.col(key.source).is_in(texts)).then(key.values), frozenset([name]))
        if name in (key.name, *key.entries, SPREAD[key.source] + key.name):
            return key._replace(name=name)
    offered = [*known, "class", *(one for one in (*PARAMETERS, *OPTIONS) if rows[one].is_not_null().any()), "seed"]
    advice = ""
    if rows["tags"].is_null().all():
        advice = ". They have no tags; running an older campaign again adds them, and repeats no run"
    raise ResultsError(
        f"these results have no key {name!r}{nearest(name, [*known, *statistics, *SCHEMA])} "
        f"(they have {', '.join(offered)}, and the other columns){advice}"
    )


def check_key(rows: pl.DataFrame, name: str) -> None:
    if values_of(rows, key_of(rows, name)).is_null().all():
        raise ResultsError(f"no run in these results has a value for {name}")


def has_values(rows: pl.DataFrame, name: str) -> bool:
    try:
        check_key(rows, name)
    except ResultsError:
        return False
    return True


def listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def nearest(word: str, known: Iterable[str]) -> str:
    names = {name.lower(): name for name in known}
    found = get_close_matches(word.lower(), names, n=1)
    return f"; did you mean {names[found[0]]!r}?" if found else ""


def values_of(rows: pl.DataFrame, key: Key) -> pl.Series:
    return rows.select(key.values.alias("value")).to_series()


def in_order(values: pl.Series) -> list[Any]:
    """The distinct values, without null."""
    distinct = values.drop_nulls().unique()
    return sorted(distinct, key=natural) if values.dtype == pl.String else distinct.sort().to_list()


def spelled(value: object) -> str:
    """As a suite would write it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return "none" if value is None or value == "" else str(value)
