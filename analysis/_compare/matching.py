"""Decides which rows of two sets of results are the same run."""

import warnings
from pathlib import Path

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files import arrow_files
from analysis._results.runs import labelled
from analysis.schema import CONFIGURATION, SCHEMA, completed, one_row_per_run

SIDES = ("before", "after")
SETTINGS = [name for name in CONFIGURATION if name != "identity"]
RUN = ["name", "restarts", "instance", "seed", "traced"]
_VERSION = ["identity", "program", "code_version"]


def matched(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The rows of both, with their `side`. A run has the same `RUN` columns on both; `name` is its configuration's."""
    sides = []
    for side, results in zip(SIDES, (before, after), strict=True):
        if results.is_empty():
            raise ResultsError(f"the results {side} the change hold no runs")
        if lacking := [name for name in ("instance", "heuristic") if name not in results]:
            raise ResultsError(f"the results {side} the change have no column {lacking[0]}")
        sides.append(one_row_per_run(completed(results).select(*SCHEMA)).with_columns(side=pl.lit(side)))
    rows = _named_by_content(pl.concat(sides))
    # Without identities, the versions of a configuration get one name. So do the meanings of a preset.
    named = labelled(rows.with_columns(identity=pl.lit(None, pl.String)))
    return named.select(*SCHEMA, name=pl.coalesce("preset", pl.col("config").cast(pl.String))).with_columns(
        rows["side"], rows["identity"], pl.col("seed").fill_null(0)
    )


def _named_by_content(rows: pl.DataFrame) -> pl.DataFrame:
    """One content gets one name, its latest. A row without a hash takes that of its name, if there is only one."""
    content = pl.col("instance_hash")
    of_name = pl.when(content.drop_nulls().n_unique() == 1).then(content.max()).over("instance")
    name = pl.col("instance").sort_by(pl.col("side") != "after", "instance").first().over("instance_hash")
    return rows.with_columns(content.fill_null(of_name)).with_columns(
        instance=pl.when(content.is_null()).then("instance").otherwise(name)
    )


def latest_of_each(rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each run and side."""
    return rows.sort("finished_at", maintain_order=True).unique([*RUN, "side"], keep="last", maintain_order=True)


def earlier_versions(folder: Path, current: pl.DataFrame) -> pl.DataFrame:
    """A folder's superseded rows. Mere retries of today's version count only if there is nothing else."""
    frames = []
    for path in sorted(folder.glob("set-aside/*.superseded.feather")):
        try:
            frames.append(completed(arrow_files.read(path).rows).select(*SCHEMA))
        except (arrow_files.DamagedFileError, arrow_files.ForeignFileError) as error:
            warnings.warn(f"{error}. It is left out.", ResultsWarning, stacklevel=3)
        except OSError as error:
            raise ResultsError(f"{path}: {error.strerror}") from None
    if not frames:
        raise ResultsError(f"{folder} has no superseded rows to be compared with; name two results, BEFORE and AFTER")
    rows, run = pl.concat(frames), [*SETTINGS, "restarts", "traced", "instance_hash", "seed"]
    older = rows.join(completed(current), on=[*run, *_VERSION], how="anti", nulls_equal=True)
    return (older if len(older) else rows).sort("finished_at", maintain_order=True).unique(run, keep="last")
