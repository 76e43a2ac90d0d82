"""Gives runs and tables the names and the order that a report's settings ask for."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._render.table import Table
from analysis._results.keys import nearest
from analysis._results.runs import UNLABELLED, configs_of, unlabelled
from analysis._tables.scores import VIRTUAL_BEST
from analysis._tables.settings import Settings
from analysis._words import MARK


def shown_as(name: str, settings: Settings) -> str:
    """Its label. That of a heuristic or a solver also holds before its parameters, as in `Ours(l1=10)`."""
    stem = name if name in settings.labels else _stem(name)
    return settings.labels[stem].shown + name.removeprefix(stem) if stem in settings.labels else name


def _stem(name: str) -> str:
    """Without its parameters or its version."""
    return re.split(r"[(@]", name)[0]


def presented(rows: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """Labelled rows whose configurations, classes and instances have their labels, and the first their order."""
    if not (settings.labels or settings.order) or UNLABELLED + "config" in rows:
        return rows
    labels = {name: label.shown for name, label in settings.labels.items()}
    configs = {config: shown_as(config, settings) for config in configs_of(rows)}
    instances = [labels.get(name, name) for name in rows["instance"].unique()]
    for names in (configs.values(), instances):
        for name in (name for name, uses in Counter(name.replace(MARK, "") for name in names).items() if uses > 1):
            raise ResultsError(f"{settings.source}labels: {name!r} would be the name of two things")
    place = _place_in(settings.order)
    order = [configs[name] for name in sorted(configs, key=lambda name: min(place(name), place(configs[name])))]
    return rows.with_columns(
        pl.col("config", "heuristic").cast(pl.String).name.prefix(UNLABELLED),
        pl.col("config").cast(pl.String).replace_strict(configs, return_dtype=pl.Enum(order)),
        pl.col("heuristic", "preset", "class", "instance").replace(labels),
    )


def ordered_configs(rows: pl.DataFrame, settings: Settings) -> list[str]:
    """Of presented rows, those that the order names, by their names, their heuristics or their labels."""
    if not settings.order:
        return []
    place, names = _place_in(settings.order), rows.select("config", unlabelled("config").alias("name")).unique()
    return [one for one, name in names.sort("config").rows() if min(place(one), place(name)) < len(settings.order)]


def arranged(table: Table, settings: Settings, configs: Sequence[str]) -> Table:
    """With its rows in the order asked for, the LaTeX of its names, and no column of classes that have none.

    `configs` are what `ordered_configs` gives.
    """
    if table.columns[1:2] == ["class"] and table.labels > 1 and not any(row[1].text for row in table.rows):
        columns, rows = [table.columns[0], *table.columns[2:]], [[row[0], *row[2:]] for row in table.rows]
        table = replace(table, columns=columns, rows=rows, labels=table.labels - 1)
    place = _place_in([VIRTUAL_BEST, *configs, *(shown_as(name, settings) for name in settings.order)])
    body = len(table.rows) - table.totals
    is_ordered = settings.order and table.columns[0] in ("configuration", "heuristic", "family")
    return replace(
        table,
        rows=sorted(table.rows[:body], key=lambda row: place(row[0].text)) + table.rows[body:]
        if is_ordered
        else table.rows,
        in_print=table.in_print and [arranged(one, settings, configs) for one in table.in_print],
        latex=settings.latex,
    )


def _place_in(order: Sequence[str]) -> Callable[[str], int]:
    """What it does not name comes last."""
    places = {name: place for place, name in enumerate(dict.fromkeys(order))}
    return lambda name: places.get(name, places.get(_stem(name), len(places)))


def warn_of_unknown_names(rows: pl.DataFrame, settings: Settings) -> None:
    """One file may serve several campaigns, so a name that these runs lack is no error."""
    for key, name, known in _uses(rows, settings):
        if name not in known:
            message = f"{settings.source}{key}: these results have no {name!r}{nearest(name, known)}"
            warnings.warn(message, ResultsWarning, stacklevel=3)


def _uses(rows: pl.DataFrame, settings: Settings) -> Iterator[tuple[str, str, set[str]]]:
    if not (settings.labels or settings.order or settings.scatter or settings.bounds):
        return
    configs, instances = set(configs_of(rows)), set(rows["instance"].unique())
    ordered = configs | {*rows["heuristic"].unique(), *rows["class"].unique()}
    ordered |= {label.text for label in settings.labels.values()}
    anything = ordered | instances
    yield from (("labels", name, anything) for name in settings.labels)
    yield from (("order", name, ordered) for name in settings.order)
    yield from (("scatter", name, configs) for pair in settings.scatter for name in pair)
    yield from (("bounds", name, instances) for name in settings.bounds)
