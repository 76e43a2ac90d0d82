"""A campaign's report."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from analysis._figures.catalog import figures_and_views
from analysis._problems.checks import Problem, problems
from analysis._render.table import Tables
from analysis._report.contents import Contents, conclusions, tables_of
from analysis._report.files import write_files
from analysis._report.macros import macros
from analysis._results.keys import listed
from analysis._results.runs import labelled
from analysis._tables.catalog import Options, for_each_group, with_settings
from analysis._tables.presentation import warn_of_unknown_names
from analysis._tables.settings import Settings


def write_report(
    results: pl.DataFrame,
    folder: str | os.PathLike[str],
    *,
    metric: str | None = None,
    baselines: Sequence[str] | None = None,
    tolerance: float = 0.0,
    traces: pl.DataFrame | None = None,
    known_problems: Sequence[Problem] | None = None,
    against: str | Sequence[str] | None = None,
    by: str | Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
) -> Path:
    """Write index.html, macros.tex, figures/ and tables/ into a folder, and return the page's path.

    `settings` has the keys of a suite's `[report]` table.
    """
    rows, chosen = labelled(results), Settings.of(settings or {}, "settings: ")
    warn_of_unknown_names(rows, chosen)
    rows, options = with_settings(rows, Options(metric, baselines, tolerance, listed(against or ()) or None, chosen))
    if known_problems is None:
        known_problems = problems(rows, metric=options.metric, baselines=options.baselines, tolerance=tolerance)
    return report(rows, Path(folder), options, listed(by), traces, known_problems)


def report(
    rows: pl.DataFrame,
    folder: Path,
    options: Options,
    by: Sequence[str],
    traces: pl.DataFrame | None,
    found: Sequence[Problem],
) -> Path:
    """Of what `with_settings` gives."""
    figures, views = figures_and_views(rows, options, by, traces)
    tables = tables_of(rows, options, by, pl.DataFrame() if traces is None else traces)
    overall = tables["ranking"] if "ranking" in tables and not by else for_each_group("ranking", rows, options, ())
    if by and "ranking" in tables:  # the conclusion and the macros are of this one
        tables["ranking"] = Tables(tables["ranking"].data, overall.shown + tables["ranking"].shown)
    contents = Contents(rows, conclusions(overall, rows), found, tables, figures, views)
    return write_files(folder, contents, options.settings, macros(overall, contents, options.settings))
