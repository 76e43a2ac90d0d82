"""What a reader must know before trusting a table. Each check is a function, and a line in `_CHECKS`."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import polars as pl

from analysis._runs import baselines_of, labelled, time_metric, usable
from analysis._schema import ANSWERS, COUNTERS, FAILURES, one_row_per_run
from analysis._table import counted
from analysis._table5 import beats, pairings

_SHOWN = 10
# The noise assumed of a time that was taken only once, and the least assumed of any.
_SHARE_UNREPEATED, _SECONDS_AT_LEAST = 0.05, 0.0001


class Problem(NamedTuple):
    kind: str  # contradiction, failure, missing, timing or mixture
    message: str


def problems(
    results: pl.DataFrame, *, metric: str = "cpu_s", baselines: Sequence[str] | None = None, tolerance: float = 0.0
) -> list[Problem]:
    """Contradictions first, then failed and missing runs, then what spoils a comparison."""
    rows = labelled(results)
    found = [problem for check in _CHECKS for problem in check(rows)]
    if metric != "nodes":
        found += [*_waiting(rows), *_noise(rows, time_metric(rows, metric), baselines, tolerance)]
    return found


def _some(names: Sequence[object], most: int = 3) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def _contradictions(rows: pl.DataFrame) -> Iterator[Problem]:
    status = pl.col("status")
    by_instance = (
        rows.filter(status.is_in(ANSWERS))
        .group_by(pl.coalesce("instance_hash", "instance").alias("content"))
        .agg(
            pl.col("instance").min(),
            *(pl.col("config").filter(status == answer).unique().sort().alias(answer) for answer in ANSWERS),
            unmet=pl.col("expect").filter(pl.col("expect") != status).first(),
        )
        .filter(pl.col("unmet").is_not_null() | pl.all_horizontal(pl.col(*ANSWERS).list.len() > 0))
    )
    for row in by_instance.sort("instance").iter_rows(named=True):
        claims = [f"{answer} by {_some(row[answer])}" for answer in ANSWERS if row[answer]]
        expected = [f"{row['unmet']} is expected"] if row["unmet"] else []
        yield Problem("contradiction", f"{row['instance']}: {', but '.join(claims + expected)}")


def _repeated_runs(rows: pl.DataFrame) -> Iterator[Problem]:
    twice = rows.filter(pl.col("run_id").is_not_null() & pl.col("run_id").is_duplicated())
    if twice.is_empty():
        return
    runs = twice["run_id"].n_unique()
    yield Problem("mixture", f"{counted(runs, 'run')} with several rows: each counts once, by its latest best row")
    counts = twice.filter(pl.col("status").is_in(ANSWERS)).unique(["run_id", *COUNTERS])
    if differing := counts.filter(pl.col("run_id").is_duplicated())["instance"].unique().sort().to_list():
        yield Problem("mixture", f"the same run has different counters in different rows, on {_some(differing)}")


def _failures(rows: pl.DataFrame) -> Iterator[Problem]:
    failed = one_row_per_run(rows).filter(pl.col("status").is_in(FAILURES))
    kinds = failed.group_by("instance", "status").agg(pl.len(), pl.col("error").first()).sort("instance", "status")
    for instance, status, runs, cause in kinds.head(_SHOWN).iter_rows():
        yield Problem("failure", f"{instance}: {counted(runs, 'run')} ended as {status}: {cause or 'no cause given'}")
    if kinds.height > _SHOWN:
        yield Problem("failure", f"{failed.height:,} runs failed in all; their rows give each cause in `error`")


def _uneven_seeds(rows: pl.DataFrame) -> Iterator[Problem]:
    seeds = usable(rows, "cpu_s").group_by("restarts", "instance", "config").agg(pl.col("seed").n_unique())
    uneven = seeds.filter(pl.col("seed").n_unique().over("restarts", "instance") > 1)
    if names := uneven["instance"].unique().sort().to_list():
        yield Problem("missing", f"configurations have different numbers of seeds on {_some(names)}")


def _mixtures(rows: pl.DataFrame) -> Iterator[Problem]:
    ran = rows.filter(~pl.col("status").is_in(FAILURES))
    for column, what in (
        ("cpu_model", "CPU models"),
        ("code_version", "code versions"),
        ("library_versions", "library versions"),
    ):
        tally = ran[column].drop_nulls().value_counts().sort(column)
        if tally.height > 1:
            kinds = [f"{value} ({counted(runs, 'run')})" for value, runs in tally.iter_rows()]
            yield Problem("mixture", f"these results mix {what}: {_some(kinds, _SHOWN)}")
    marked = (
        rows.select("instance", "instance_hash")
        .unique()
        .filter(pl.col("instance").str.ends_with("@" + pl.col("instance_hash").str.head(8)))
    )
    if marked.height:
        names = _some(marked["instance"].sort().to_list(), _SHOWN)
        yield Problem("mixture", f"instances of one name differ in content, and are kept apart: {names}")


def _waiting(rows: pl.DataFrame) -> Iterator[Problem]:
    slowed = rows.filter(pl.col("wall_s") > 0.05 + 1.5 * (pl.col("wall_s") - pl.col("waited_s")))
    if slowed.height:
        hosts = _some(slowed["host"].drop_nulls().unique().sort().to_list())
        yield Problem(
            "timing",
            f"wall time is far above CPU time in {counted(slowed.height, 'run')}, on {hosts}: "
            "the machine was busy with other work, which inflates CPU time too",
        )


def _noise(rows: pl.DataFrame, metric: str, baselines: Sequence[str] | None, tolerance: float) -> Iterator[Problem]:
    measured = rows.filter(pl.col("run_id").is_not_null())
    decided = pairings(measured, metric, baselines_of(rows, baselines)).filter(
        beats(1, tolerance, "", "_base") | beats(1, tolerance, "_base", "")
    )
    spreads = [
        pl.col(f"cpu_spread_s{side}").fill_null(_SHARE_UNREPEATED * pl.col(f"low{side}")) for side in ("", "_base")
    ]
    gap = (pl.col("low") - pl.col("low_base")).abs()
    if close := decided.filter(gap <= pl.max_horizontal(*spreads, _SECONDS_AT_LEAST)).height:
        yield Problem(
            "timing",
            f"{close:,} of the {decided.height:,} wins and losses at ×1 rest on differences inside the timing noise; "
            "see `repeats` in the suite, and --tie-tolerance",
        )


_CHECKS: tuple[Callable[[pl.DataFrame], Iterator[Problem]], ...] = (
    _contradictions,
    _failures,
    _uneven_seeds,
    _repeated_runs,
    _mixtures,
)
