"""One row for each run that both sides have, judged under limits that are fair to both."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl
import polars.selectors as cs

from analysis._compare.matching import RUN, SETTINGS, SIDES, batches, latest_of_each, with_aligned
from analysis._compare.one_limit import under_one_limit
from analysis._errors import ResultsError
from analysis._files.reported import statistics_of
from analysis._problems.checks import Problem, problems, unknown_bounds
from analysis._results.contradictions import contradicting, remembered
from analysis._results.limits import at_longest_limit, shortened
from analysis._results.loading import warn_of_limit
from analysis._results.metrics import LIMITED, METRIC_PREFIX, METRICS, ON_THE_WALL, TIMES, metric_column, with_metric
from analysis._results.optima import comparable, is_unknown_at
from analysis._results.runs import FAILED, judged, labelled
from analysis._statistics.head_to_head import entries
from analysis._words import counted, some
from analysis.schema import COUNTERS, SCHEMA, UNSOLVED

_FACTS = (
    "status",
    "solved",
    "time",
    "cost",
    "timeout",
    "memory",
    "peak_memory_mb",
    "objective",
    "exact_objective",
    "cpu_model",
)
_REPORTED = "reported:"
BOTH_SOLVED = pl.col("solved_before") & pl.col("solved_after")


class _Batch(NamedTuple):
    pairs: pl.DataFrame
    rivals: pl.DataFrame
    unpaired: pl.DataFrame
    evidence: pl.DataFrame
    earlier_rows: int
    overruns: pl.Series  # the instances on which one leaves the bounds unknown


def paired(rows: pl.DataFrame, metric: str, timeout: float | None) -> tuple[pl.DataFrame, pl.DataFrame, list[Problem]]:
    """From what `matched` gives: the pairs, each side's entries for `head_to_head`, and what is wrong.

    In a pair, each fact has a column that ends in `_before`, and one in `_after`.
    """
    if timeout is not None:
        warn_of_limit(rows, timeout)
    if metric not in METRICS:  # some batches may lack a statistic
        rows = with_aligned(rows, with_metric(rows.select("statistics"), metric)[metric_column(metric)])
    parts = [_paired_batch(batch, metric, timeout) for batch in batches(rows, metric)]
    evidence = pl.concat(part.evidence for part in parts)
    found = [p for p in problems(evidence, metric="nodes") if p.kind in ("contradiction", "failure")]
    found += _left_out(rows, pl.concat(part.unpaired for part in parts), sum(part.earlier_rows for part in parts))
    found += unknown_bounds(pl.concat(part.overruns for part in parts))
    pairs = pl.concat((part.pairs for part in parts), how="diagonal_relaxed", rechunk=False)
    rivals = pl.concat((part.rivals for part in parts), rechunk=False)
    del parts
    unfair = _short_of_memory("before", "after") | _short_of_memory("after", "before")
    if len(short := pairs.lazy().filter(unfair).select(RUN).collect()):
        found.append(_leaving(short, "that ran out of memory under the lower of two memory limits"))
        rivals = rivals.join(short.cast({"name": pl.Categorical}), on=RUN[:-1], how="anti")
    ranks = (pairs[name].cast(pl.Enum(pairs[name].drop_nulls().unique().sort())) for name in ("name", "instance"))
    order = pairs.select(RUN).with_columns(ranks).select(pl.arg_sort_by(RUN)).to_series()
    order = order.filter(pairs.select(~unfair).to_series().gather(order))
    if order.is_empty():
        causes = [problem.message for problem in found if problem.kind == "missing"]
        raise ResultsError("\n  ".join(["the two have no run in common that can be compared", *causes]))
    # A column at a time, so that the frame is never held twice.
    pairs = pl.DataFrame([pairs.drop_in_place(name).gather(order) for name in pairs.columns])
    compared = pairs.select(pl.col("name").cast(pl.Categorical), "restarts").unique()
    if len(compared) < rivals.select("name", "restarts").n_unique():
        rivals = rivals.join(compared, on=["name", "restarts"], how="semi")
    pairs, of_limits = under_one_limit(_with_counters(pairs), rivals)
    return pairs, rivals, [*found, *of_limits, *_untimed(pairs, metric), *_other_cpus(pairs)]


def _paired_batch(rows: pl.DataFrame, metric: str, timeout: float | None) -> _Batch:
    latest = latest_of_each(rows)
    # As two versions in one set of results, so that an answer on one side can refute one on the other.
    versions = labelled(
        latest.with_columns(identity="side", edition=None, run_id=pl.col("side") + pl.col("run_id")).select(*SCHEMA)
    )
    evidence, overruns = _evidence(versions), versions.filter(is_unknown_at(pl.col("timeout")))["instance"]
    if timeout is not None:
        latest, versions = shortened(latest, timeout), shortened(versions.with_columns(remembered(versions)), timeout)
    verdicts = judged(versions, metric if metric in TIMES else "nodes")
    keys = [*SETTINGS, *RUN[1:], "side"]
    named = latest.select(*keys, "name", cs.starts_with(METRIC_PREFIX))
    verdicts = verdicts.with_columns(side="identity").join(named, on=keys, nulls_equal=True)
    rivals = _entries(with_metric(verdicts, metric), metric)
    runs = latest.drop("timeout", "objective").join(
        comparable(at_longest_limit(verdicts), "name", "restarts").select(*keys, "solved", "timeout", "objective"),
        on=keys,
        nulls_equal=True,
    )
    before, after = _sides(runs, metric)
    pairs = before.join(after, on=RUN, nulls_equal=True)
    unpaired = latest.select(*RUN, "side").join(pairs.select(RUN), on=RUN, how="anti", nulls_equal=True)
    return _Batch(pairs, rivals, unpaired, evidence, len(rows) - len(latest), overruns)


def _evidence(versions: pl.DataFrame) -> pl.DataFrame:
    """Enough rows to tell of all contradictions and failures.

    A run that did not fail shows that its instance can be loaded, and each configuration bears on the others' names.
    """
    contradicts = pl.int_range(pl.len(), dtype=pl.UInt32).is_in(contradicting(versions)["index"].implode())
    shows_loading = FAILED.any().over("instance") & FAILED.is_first_distinct().over("instance")
    return versions.filter(contradicts | FAILED | shows_loading | pl.col("config").is_first_distinct()).select(*SCHEMA)


def _entries(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    time, count = (metric, "nodes") if metric in TIMES else ("limited_s", metric)
    rivals = entries(runs.with_columns(limited_s=LIMITED), time, count).hstack(runs.select("name", "side"))
    if metric in TIMES:  # then no second ratio is shown
        rivals = rivals.with_columns(value=None)
    # Of a run's id, only its presence is read.
    rivals = rivals.with_columns(run_id=pl.when(pl.col("run_id").is_not_null()).then("side"))
    return rivals.with_columns(
        pl.col("config", "status", "run_id", "error", "direction", "clock", "name", "side")
        .cast(pl.String)
        .cast(pl.Categorical)
    )


def _sides(runs: pl.DataFrame, metric: str) -> list[pl.DataFrame]:
    runs = with_metric(runs, metric)
    # Only the whole cost of another solver is known.
    on_cpu = pl.when("external").then("whole_s").otherwise("cpu_s")
    time = pl.col(metric) if metric in ("whole_s", "wall_s") else on_cpu
    time = time if metric in TIMES else pl.when(ON_THE_WALL).then("wall_s").otherwise(time)
    cost = time if metric == "cpu_s" else pl.col(metric_column(metric))
    reported = {_REPORTED + name: values for name, values in statistics_of(runs).items()}
    runs = runs.with_columns(time=pl.when(~pl.col("traced")).then(time), cost=cost.cast(pl.Float64), **reported)
    facts = pl.col(*_FACTS, "direction", *COUNTERS, *reported)
    return [runs.filter(side=side).select(*RUN, facts.name.suffix(f"_{side}")) for side in SIDES]


def _with_counters(pairs: pl.DataFrame) -> pl.DataFrame:
    """Gathers the counters, and the statistics that are whole numbers in every batch, in a struct for each side."""
    for side in SIDES:
        columns = [name for name in pairs.columns if name.startswith(_REPORTED) and name.endswith(f"_{side}")]
        reported = {name.removeprefix(_REPORTED).removesuffix(f"_{side}"): pairs[name] for name in columns}
        counts = {name: reported[name] for name in sorted(reported) if reported[name].dtype.is_integer()}
        for name in COUNTERS:
            stored = pairs[f"{name}_{side}"]
            counts[name] = stored.fill_null(counts[name]) if name in counts else stored
        pairs = pairs.drop(*columns, *(f"{name}_{side}" for name in COUNTERS))
        pairs.insert_column(
            pairs.get_column_index(f"direction_{side}"), pl.DataFrame(counts).to_struct(f"counters_{side}")
        )
    return pairs


def _short_of_memory(side: str, other: str) -> pl.Expr:
    limit = pl.col(f"memory_{side}")
    had_more = (pl.col(f"memory_{other}") > limit).fill_null(True) & limit.is_not_null()
    needed_more = (pl.col(f"peak_memory_mb_{other}") > limit).fill_null(True)
    return (pl.col(f"status_{side}") == "MEMOUT") & had_more & needed_more


def _leaving(runs: pl.DataFrame, why: str) -> Problem:
    names, instances = (some(runs[column].unique().sort().to_list()) for column in ("name", "instance"))
    return Problem("missing", f"left out: {counted(len(runs), 'run')} {why} ({names}, on {instances})")


def _left_out(rows: pl.DataFrame, unpaired: pl.DataFrame, earlier_rows: int) -> Iterator[Problem]:
    if earlier_rows:
        yield Problem("mixture", f"left out: {counted(earlier_rows, 'row')} with a later row on their side")
    is_shared = pl.len().over(RUN) > 1
    for side in SIDES:
        if len(alone := unpaired.filter(~is_shared).filter(side=side)):
            yield _leaving(alone, f"found only {side}")
    if rows.select(pl.col("instance").str.ends_with("@" + pl.col("instance_hash").str.head(8)).any()).item():
        yield Problem("missing", "instances of one name differ in content; the start of its hash follows each @")
    if len(unusable := unpaired.filter(is_shared).filter(side="after")):
        yield _leaving(unusable, "with a trace, which spoils timing, or whose instance could not be loaded")


def _untimed(pairs: pl.DataFrame, metric: str) -> Iterator[Problem]:
    for side in SIDES if metric in TIMES else ():
        is_untimed = ~pl.col(f"status_{side}").is_in(UNSOLVED) & pl.col(f"time_{side}").is_null()
        if len(names := pairs.select(pl.col("instance").filter(is_untimed)).to_series()):
            what = f"{counted(len(names), 'answer')} without {metric}, on {some(names.unique().sort().to_list())}"
            yield Problem("missing", f"{side}: {what}, counted as unsolved")


def _other_cpus(pairs: pl.DataFrame) -> Iterator[Problem]:
    moved = pairs.select("cpu_model_before", "cpu_model_after").filter(pl.nth(0) != pl.nth(1))
    if len(moved):
        before, after = moved.row(0)
        yield Problem("timing", f"the CPU differs in {counted(len(moved), 'run')}: {before} before, {after} after")
