"""The page of a comparison, with a scatter figure for each configuration."""

import os
from pathlib import Path
from typing import Any

import polars as pl

from analysis._compare.comparison import Comparison
from analysis._compare.matching import SIDES
from analysis._figures.comparisons import scatter
from analysis._figures.costs import with_words
from analysis._figures.style import Colors, Figure
from analysis._report.contents import Contents
from analysis._report.files import write_files
from analysis._results.runs import setting
from analysis._tables import tested
from analysis._tables.settings import Settings
from analysis._words import counted, some

_MOST_FIGURES = 24


def write_comparison(comparison: Comparison, folder: str | os.PathLike[str], *, page: str = "article") -> Path:
    """Write index.html, figures/ and tables/ into a folder, and return the page's path."""
    parts = comparison.runs.filter(~pl.col("traced")).partition_by("config", "restarts")
    note = f" The first {_MOST_FIGURES} of {len(parts)} configurations are drawn." * (len(parts) > _MOST_FIGURES)
    figures = [
        _scatter(runs, note).of_part(f"-{number}", setting(runs["restarts"][0], comparison.runs))
        for number, runs in enumerate(parts[:_MOST_FIGURES], 1)
    ]
    tables = {f"compare-{name}": part for name, part in comparison.parts.items() if part.shown}
    contents = Contents(comparison.runs, [_conclusion(comparison.data)], comparison.problems, tables, figures)
    return write_files(Path(folder), contents, Settings.of({"page": page}, ""))


def _conclusion(data: pl.DataFrame) -> str:
    def name(row: dict[str, Any]) -> str:
        ratio = tested.time_cells(row, "speedup")[2] if "wins" in row else tested.count_cells(row, "speedup")[1]
        return f"{row['config']}{setting(row['restarts'], data).replace(',', '')} (ratio {ratio.text})"

    before, after, runs = (int(data[column].sum()) for column in ("solved_before", "solved_after", "runs"))
    marked = [row for row in data.to_dicts() if row.get("speedup_significant")]
    changes = [
        f"{word} for {some(names)}"
        for word, is_lower in (("lower", True), ("higher", False))
        if (names := [name(row) for row in marked if (row["speedup"] > 1) == is_lower])
    ]
    cost = f"The cost is significantly {' and '.join(changes)}." if changes else "No change in cost is significant."
    return f"Of {counted(runs, 'run')}, {before:,} were solved before the change and {after:,} after it. {cost}"


def _scatter(runs: pl.DataFrame, note: str) -> Figure:
    def medians(side: str) -> pl.DataFrame:
        time = pl.when(f"solved_{side}").then(f"time_{side}")
        costs = runs.group_by("instance", maintain_order=True).agg(
            low=time.fill_null(pl.col("limit")).fill_null(0).median(),
            unsolved=time.is_null().mean() >= 0.5,
            failure=pl.col(f"status_{side}").cast(pl.String).filter(time.is_null()).min(),
        )
        return costs.with_columns(config=pl.lit(side), high=pl.when("unsolved").then(float("inf")).otherwise("low"))

    figure = scatter(with_words(pl.concat(map(medians, SIDES))), "before", ["after"], Colors(SIDES[::-1], SIDES))
    return Figure("compare", runs["config"][0], figure.caption + note, figure.chart.configure(aria=False))
