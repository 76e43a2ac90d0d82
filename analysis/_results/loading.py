"""Results from paths: whole for a notebook, or with only what tables need."""

import os
import warnings
from collections.abc import Mapping, Sequence

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files.load import read_paths
from analysis._files.spread import layout_of, spread, statistic_columns
from analysis._results.contradictions import remembered
from analysis._results.limits import shortened
from analysis._results.optima import is_unknown_at
from analysis._results.runs import labelled, time_metric, with_verdicts
from analysis.schema import SCHEMA

Paths = Sequence[str | os.PathLike[str]]
# Solvers' output is most of a folder's size.
_FOR_TABLES = [name for name in SCHEMA if name not in ("output", "output_at", "command", "executed", "facts", "kept")]


def load_results(
    *paths: str | os.PathLike[str], timeout: float | None = None, columns: Mapping[str, str] | None = None
) -> pl.DataFrame:
    """Read result folders, Arrow files and tables of times, also while a campaign is writing to them.

    `timeout` gives the results as they would have been at that limit. `columns` says what a table of times calls our
    columns, as in `{"cpu_s": "my time"}`. A damaged file is named in a `ResultsWarning`.

    Each row gets `config`, its configuration's name in tables, and `solved`.
    """
    results = at_limit(read_paths(paths, timeout, columns), timeout)
    layout, rows = layout_of(results), labelled(results)
    return spread(results, layout).with_columns(
        *statistic_columns(results, layout),
        rows["config"].cast(pl.String),
        with_verdicts(rows, time_metric(rows, None))["solved"],
    )


def load_for_tables(
    paths: Paths, timeout: float | None = None, columns: Mapping[str, str] | None = None
) -> pl.DataFrame:
    return at_limit(read_paths(paths, timeout, columns, only=_FOR_TABLES), timeout)


def at_limit(results: pl.DataFrame, timeout: float | None) -> pl.DataFrame:
    if timeout is None:
        return results
    warn_of_limit(results, timeout)
    with warnings.catch_warnings(action="ignore"):  # they come again when the result is labelled
        return shortened(results.with_columns(remembered(labelled(results))), timeout)


def warn_of_limit(results: pl.DataFrame, timeout: float) -> None:
    """Of what `shortened` cannot do."""
    results = results.select("instance", "status", "timeout", "clock", "cpu_s", "wall_s", "objective", "bounds")
    if not 0 < timeout < float("inf"):
        raise ResultsError(f"--timeout: {timeout:g} is not a number of seconds above 0")
    if shorter := results.select((pl.col("timeout") < timeout).sum()).item():
        warnings.warn(
            f"--timeout cannot raise a limit: {shorter:,} of the runs had less than {timeout:g} s, and keep theirs",
            ResultsWarning,
            stacklevel=3,
        )
    unknown = results.with_columns(pl.col("timeout").fill_null(float("inf"))).filter(is_unknown_at(pl.lit(timeout)))
    if count := unknown["instance"].n_unique():
        warnings.warn(
            f"--timeout: on {count:,} of the instances a run does not say when it found its objective, "
            "so no bound counts there",
            ResultsWarning,
            stacklevel=3,
        )
