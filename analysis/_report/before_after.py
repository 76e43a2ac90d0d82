"""The page of a comparison, with a scatter figure for each configuration."""

import os
from pathlib import Path

import polars as pl

from analysis._compare.comparison import Comparison
from analysis._compare.matching import SIDES
from analysis._figures.comparisons import scatter
from analysis._figures.style import Colors, Figure
from analysis._render.table import setting
from analysis._report.page import write_page

_MOST_FIGURES = 24


def write_comparison(comparison: Comparison, folder: str | os.PathLike[str]) -> Path:
    """Write index.html, figures/ and tables/ into a folder, and return the page's path."""
    parts = comparison.runs.filter(~pl.col("traced")).partition_by("config", "restarts")
    note = f" The first {_MOST_FIGURES} of {len(parts)} configurations are drawn." * (len(parts) > _MOST_FIGURES)
    figures = [_scatter(runs, number, note) for number, runs in enumerate(parts[:_MOST_FIGURES], 1)]
    tables = {f"compare-{name}": part for name, part in comparison.parts.items()}
    return write_page(Path(folder), comparison.runs, comparison.problems, tables, figures)


def _scatter(runs: pl.DataFrame, number: int, note: str) -> Figure:
    def medians(side: str) -> pl.DataFrame:
        time = pl.when(f"solved_{side}").then(f"time_{side}")
        costs = runs.group_by("restarts", "instance", maintain_order=True).agg(
            low=time.fill_null(pl.col("limit")).fill_null(0).median(), unsolved=time.is_null().mean() >= 0.5
        )
        return costs.with_columns(config=pl.lit(side), high=pl.when("unsolved").then(float("inf")).otherwise("low"))

    figure = scatter(pl.concat(map(medians, SIDES)), "before", number, Colors(SIDES[::-1], SIDES))
    return Figure(
        f"compare-{number}",
        f"{runs['config'][0]}, {setting(runs['restarts'][0])}",
        "A mark is an instance's median time. " + figure.caption + note,
        figure.chart.configure(aria=False),
    )
