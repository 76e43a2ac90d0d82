"""Times from a table that the harness did not write: CSV, TSV or ARFF, compressed or not."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files.arff_records import arff_table, is_arff, scenario_limit
from analysis._files.cells import rows_of
from analysis._files.csv_records import csv_table
from analysis._files.header import checked_columns
from analysis._files.spelling import canonical_heuristic as canonical_heuristic
from analysis._files.statuses import warn_of_blanks
from analysis._files.text import lines_of
from analysis._words import counted
from analysis.schema import FAILURES, UNSOLVED, completed


def read_delimited(path: Path, timeout: float | None, columns: Mapping[str, str] | None = None) -> pl.DataFrame:
    """`timeout` is the limit where the file states none. `columns` maps our names to the file's."""
    columns, lines = checked_columns(columns), lines_of(path)
    if is_arff(lines):
        table, timeout = arff_table(path, lines, columns), scenario_limit(path) or timeout
    else:
        table = csv_table(path, lines, columns)
    rows = completed(rows_of(path, table)).with_columns(pl.col("timeout").fill_null(pl.lit(timeout, pl.Float64)))
    if early := rows.filter(pl.col("cpu_s") < pl.col("timeout") / 2, status="TIMEOUT").height:
        message = f"{path}: {counted(early, 'timeout')} took less than half of the limit, but will count as if at it"
        warnings.warn(message, ResultsWarning, stacklevel=3)
    warn_of_blanks(rows, str(path))
    if penalty := table.header.penalty:
        return _without_penalties(path, rows, penalty)
    return _with_timeouts(rows)


def _without_penalties(path: Path, rows: pl.DataFrame, penalty: int) -> pl.DataFrame:
    """The PARk score of an unsolved run is k times the limit: it tells of the limit, and is no time."""
    score, is_unsolved = pl.col("cpu_s"), pl.col("status").is_in(UNSOLVED)
    scores = rows.filter(pl.col("status") == "TIMEOUT", score.is_finite())["cpu_s"].unique()
    if len(scores) == 1 and not (rows.filter(~is_unsolved)["cpu_s"] > scores[0] / penalty).any():
        rows = rows.with_columns(pl.col("timeout").fill_null(scores[0] / penalty))
    if rows.filter(pl.col("status").is_null(), pl.col("timeout").is_null()).height:
        raise ResultsError(f"{path}: PAR{penalty} scores need a status or a limit; --timeout states the limit")
    return _with_timeouts(rows).with_columns(cpu_s=pl.when(~is_unsolved).then(score))


def _with_timeouts(rows: pl.DataFrame) -> pl.DataFrame:
    """An empty or infinite time is a timeout, and so is an answer after its limit."""
    time, limit = pl.col("cpu_s"), pl.col("timeout")
    unstated = pl.when(time.is_null() | (time >= limit)).then(pl.lit("TIMEOUT")).otherwise(pl.lit("SOLVED"))
    is_late = (time.is_infinite() | (time > limit)) & ~pl.col("status").fill_null("").is_in(FAILURES)
    return rows.with_columns(
        status=pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(pl.col("status").fill_null(unstated)),
        cpu_s=pl.when(time.is_finite()).then(time),
    )
