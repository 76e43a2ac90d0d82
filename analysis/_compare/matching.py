"""Decides which rows of two sets of results are the same run."""

import warnings
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from pathlib import Path

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files import arrow_files
from analysis._files.statuses import in_our_words
from analysis._results.limits import WHOLE_COST
from analysis._results.metrics import TIMES
from analysis._results.runs import labelled
from analysis.schema import CONFIGURATION, SCHEMA, UNSOLVED, completed, one_row_per_run

SIDES = ("before", "after")
SETTINGS = [name for name in CONFIGURATION if name != "identity"]
RUN = ["name", "restarts", "instance", "seed", "traced"]
_VERSION = ["identity", "program", "code_version"]
# No comparison reads these, so they need not be loaded.
_UNREAD = (
    *("output", "output_at", "command", "class", "random", "tags", "decomposed", "repeats", "cpu_spread_s", "waited_s"),
    *("host", "core", "job", "library_versions", "schema_version", "executed", "facts", "kept", "unmatched", "cores"),
    "edition",
)
READ = [name for name in SCHEMA if name not in _UNREAD]
_BATCH_ROWS = 50_000


def matched(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The rows of both, with their `side`. A run has the same `RUN` columns on both; `name` is its configuration's.

    The other columns are neither copied nor labelled; `batches` labels them.
    """
    sides = []
    for side, results in zip(SIDES, (before, after), strict=True):
        if results.is_empty():
            raise ResultsError(f"the results {side} the change hold no runs")
        if lacking := [name for name in ("instance", "heuristic") if name not in results]:
            raise ResultsError(f"the results {side} the change have no column {lacking[0]}")
        rows = in_our_words(completed(results).select(READ))
        rows = one_row_per_run(rows)
        sides.append(with_aligned(rows, pl.repeat(side, len(rows), eager=True).alias("side")))
    rows = pl.concat(sides, rechunk=False)
    return with_aligned(
        rows,
        *_for_each_distinct(rows.select("instance", "instance_hash", "side"), _instance_names),
        *_for_each_distinct(rows.select(*SETTINGS, "external"), _configuration_names),
        *(rows[name].fill_null(strategy="zero") for name in ("restarts", "traced", "seed")),
    )


def with_aligned(rows: pl.DataFrame, *columns: pl.Series) -> pl.DataFrame:
    """With these columns cut into the frame's chunks. Otherwise polars copies the whole frame into one."""
    bounds = _chunk_bounds(rows)
    cut = {one.name: pl.concat([one[start:end] for start, end in bounds], rechunk=False) for one in columns}
    return pl.DataFrame(rows.to_dict() | cut)


def _chunk_bounds(rows: pl.DataFrame) -> list[tuple[int, int]]:
    return list(pairwise(accumulate(rows["run_id"].chunk_lengths(), initial=0)))


def _for_each_distinct(rows: pl.DataFrame, derive: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """What `derive` would give for all rows, at the cost of the distinct ones."""
    distinct = pl.concat(part.unique() for part in rows.iter_slices(_BATCH_ROWS)).unique()
    numbered = distinct.with_row_index()
    places = pl.concat(
        part.join(numbered, on=rows.columns, nulls_equal=True, maintain_order="left")["index"]
        for part in rows.iter_slices(_BATCH_ROWS)
    )
    return derive(distinct)[places]


def _instance_names(instances: pl.DataFrame) -> pl.DataFrame:
    return labelled(_named_by_content(instances).with_columns(heuristic=pl.lit(""))).select("instance", "instance_hash")


def _configuration_names(settings: pl.DataFrame) -> pl.DataFrame:
    """Without identities, the versions of a configuration get one name. So do the meanings of a preset."""
    named = labelled(settings.with_columns(instance=pl.lit("")))
    return named.select(name=pl.coalesce("preset", pl.col("config").cast(pl.String)))


def batches(rows: pl.DataFrame, metric: str) -> Iterator[pl.DataFrame]:
    """What `matched` gives, labelled, some instances at a time. Verdicts never look beyond an instance.

    Only a run without its limit, or an answer without its time, is judged by all the others. Then there is one batch.
    """
    time = WHOLE_COST if metric == "whole_s" else pl.col(metric if metric in TIMES else "timeout")
    is_untimed = time.is_null() & ~pl.col("status").is_in(UNSOLVED).fill_null(False)
    count = 1 if rows["timeout"].has_nulls() or rows.select(is_untimed.any()).item() else -(-len(rows) // _BATCH_ROWS)
    chunks = [rows[start:end] for start, end in _chunk_bounds(rows)]  # filtering the whole would copy it first
    numbers = [chunk["instance"].hash() % count for chunk in chunks]
    for number in pl.concat(numbers).unique().sort():
        parts = (chunk[(own == number).arg_true()] for chunk, own in zip(chunks, numbers, strict=True))
        batch = pl.concat(parts, rechunk=True)
        yield labelled(batch).drop("config").with_columns(batch.select(pl.exclude(*SCHEMA)))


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
            frames.append(completed(arrow_files.read(path, READ).rows).select(*SCHEMA))
        except (arrow_files.DamagedFileError, arrow_files.ForeignFileError) as error:
            warnings.warn(f"{error}. It is left out.", ResultsWarning, stacklevel=3)
        except OSError as error:
            raise ResultsError(f"{path}: {error.strerror}") from None
    if not frames:
        raise ResultsError(f"{folder} has no superseded rows to be compared with; name two results, BEFORE and AFTER")
    rows, run = pl.concat(frames), [*SETTINGS, "restarts", "traced", "instance_hash", "seed"]
    older = rows.join(completed(current).select(*run, *_VERSION), on=[*run, *_VERSION], how="anti", nulls_equal=True)
    return (older if len(older) else rows).sort("finished_at", maintain_order=True).unique(run, keep="last")
