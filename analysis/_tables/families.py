"""The table that most papers print: families by configurations, with the instances solved and PAR2."""

from collections.abc import Iterator

import polars as pl

from analysis._render.table import Cell, Table, Tables
from analysis._results.metrics import metric_title
from analysis._results.runs import configs_of, labelled, time_metric
from analysis._tables import scores
from analysis._tables.ranking_layout import SCORES
from analysis._tables.standings import Standing, standings
from analysis._words import natural


def families(results: pl.DataFrame, *, metric: str | None = None) -> Tables:
    """The ranking's scores for each class of instances. In `data`, the totals have no class."""
    rows = labelled(results)
    time, classes = time_metric(rows, metric), rows.group_by("instance").agg(pl.col("class").max())
    made = [_of_standing(standing, classes, metric_title(time, rows)) for standing in standings(rows, time)]
    data = pl.concat([part for part, _ in made], how="diagonal_relaxed") if made else pl.DataFrame()
    return Tables(data, [table for _, table in made])


def _of_standing(standing: Standing, classes: pl.DataFrame, time: str) -> tuple[pl.DataFrame, Table]:
    block = scores.by_instance(standing.held).join(classes, on="instance", maintain_order="left")
    sums = [pl.len().alias("instances"), *scores.totals(block)]
    by_class = block.group_by("class", "config").agg(sums).sort("class", "config")
    whole = block.group_by("config").agg(sums).sort("config")
    names = [name for name in ("solved", "best_bounds", "par2") if name in whole]
    parts = sorted(by_class.partition_by("class"), key=lambda part: natural(part["class"][0]))
    lines = [(part["class"][0] or "none", part) for part in parts] + [("total", whole)] * (len(parts) > 1)
    configs = configs_of(whole)
    notes = [
        "Of n instances, how many were solved"
        + ", on how many no other configuration found a better bound," * ("best_bounds" in names)
        + " and PAR2 in seconds. The best of each row is marked.",
        *["An instance is solved if more than half of its runs are."] * bool((block["runs"] > 1).any()),
        *standing.notes,
    ]
    table = Table(
        f"By family: {time}{standing.title}",
        ["family", "n", *("best" if name == "best_bounds" else SCORES[name] for _ in configs for name in names)],
        [[Cell(label), *_cells(part, names)] for label, part in lines],
        [("", 2), *((config, len(names)) for config in configs)],
        notes,
        totals=len(lines) - len(parts),
    )
    return pl.concat([by_class, whole], how="diagonal").with_columns(restarts=standing.restarts), table


def _cells(part: pl.DataFrame, names: list[str]) -> Iterator[Cell]:
    """Figures that print alike are marked alike. Nobody is best at what nobody achieved."""
    yield Cell(f"{part['instances'][0]:,}", value=part["instances"][0])
    best = {
        name: scores.written(name, (max if scores.is_more_better(name) else min)(part[name]))
        for name in names
        if len(part) > 1 and part["best_bounds" if name == "best_bounds" else "solved"].sum()
    }
    for row in part.iter_rows(named=True):
        for name in names:
            text = scores.written(name, row[name])
            yield Cell(text, text == best.get(name), row[name])
