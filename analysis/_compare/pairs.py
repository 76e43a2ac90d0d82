"""One row for each run that both sides have, judged under limits that are fair to both."""

import json
from collections.abc import Iterator
from typing import Any

import polars as pl

from analysis._compare.matching import RUN, SETTINGS, SIDES, latest_of_each
from analysis._errors import ResultsError
from analysis._files.reported import statistics_of
from analysis._problems.checks import Problem, problems
from analysis._render.table import counted
from analysis._results.limits import at_longest_limit
from analysis._results.metrics import TIMES, metric_column, with_metric
from analysis._results.runs import judged, labelled
from analysis._statistics.head_to_head import entries
from analysis.schema import COUNTERS, SCHEMA, UNSOLVED

_FACTS = ("status", "solved", "time", "cost", "timeout", "memory", "peak_memory_mb", "objective", "bounds", "cpu_model")
BOTH_SOLVED = pl.col("solved_before") & pl.col("solved_after")


def paired(rows: pl.DataFrame, metric: str) -> tuple[pl.DataFrame, pl.DataFrame, list[Problem]]:
    """From what `matched` gives: the pairs, each side's entries for `head_to_head`, and what is wrong.

    In a pair, each fact has a column that ends in `_before`, and one in `_after`.
    """
    latest = latest_of_each(rows)
    # As two versions in one set of results, so that an answer on one side can refute one on the other.
    versions = labelled(latest.with_columns(identity="side", run_id=pl.col("side") + pl.col("run_id")).select(*SCHEMA))
    found = [p for p in problems(versions, metric="nodes") if p.kind in ("contradiction", "failure")]
    verdicts = judged(versions, metric if metric in TIMES else "nodes")
    keys = [*SETTINGS, *RUN[1:], "side"]
    verdicts = verdicts.with_columns(side="identity").join(latest.select(*keys, "name"), on=keys, nulls_equal=True)
    rivals = _entries(with_metric(verdicts, metric), metric)
    runs = latest.drop("timeout").join(
        at_longest_limit(verdicts).select(*keys, "solved", "timeout"), on=keys, nulls_equal=True
    )
    before, after = _sides(runs, metric)
    pairs = before.join(after, on=RUN, nulls_equal=True).sort(RUN)
    unfair = _short_of_memory("before", "after") | _short_of_memory("after", "before")
    found += _left_out(rows, latest, pairs)
    if len(short := pairs.filter(unfair)):
        found.append(_leaving(short, "that ran out of memory under the lower of two memory limits"))
        rivals = rivals.join(short, on=RUN[:-1], how="anti")
    if (pairs := pairs.filter(~unfair)).is_empty():
        causes = [problem.message for problem in found if problem.kind == "missing"]
        raise ResultsError("\n  ".join(["the two have no run in common that can be compared", *causes]))
    rivals = rivals.join(pairs.select("name", "restarts").unique(), on=["name", "restarts"], how="semi")
    return _under_one_limit(pairs), rivals, [*found, *_mixtures(pairs)]


def _entries(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    time, count = (metric, "nodes") if metric in TIMES else ("cpu_s", metric)
    return entries(runs, time, count).hstack(runs.select("name", "side"))


def _sides(runs: pl.DataFrame, metric: str) -> list[pl.DataFrame]:
    runs = with_metric(runs, metric)
    reported = statistics_of(runs)
    counts = {name: values for name, values in reported.items() if values.dtype.is_integer()}
    counts |= {name: runs[name].fill_null(counts[name]) if name in counts else runs[name] for name in COUNTERS}
    # Only the whole cost of another solver is known.
    limited = pl.when("external").then("whole_s").otherwise("cpu_s")
    time = pl.col("whole_s") if metric == "whole_s" else limited
    cost = time if metric == "cpu_s" else pl.col(metric_column(metric))
    runs = runs.with_columns(
        time=pl.when(~pl.col("traced")).then(time),
        cost=cost.cast(pl.Float64),
        limited=limited,
        counters=pl.DataFrame(counts).to_struct(),
    )
    facts = pl.col(*_FACTS, "limited", "counters", "direction")
    return [runs.filter(side=side).select(*RUN, facts.name.suffix(f"_{side}")) for side in SIDES]


def _short_of_memory(side: str, other: str) -> pl.Expr:
    limit = pl.col(f"memory_{side}")
    had_more = (pl.col(f"memory_{other}") > limit).fill_null(True) & limit.is_not_null()
    needed_more = (pl.col(f"peak_memory_mb_{other}") > limit).fill_null(True)
    return (pl.col(f"status_{side}") == "MEMOUT") & had_more & needed_more


def _under_one_limit(pairs: pl.DataFrame) -> pl.DataFrame:
    """A run that timed out might have answered under a longer limit, so its limit holds for its partner too."""
    reached = pl.min_horizontal(pl.when(pl.col(f"status_{s}") == "TIMEOUT").then(f"timeout_{s}") for s in SIDES)
    limits = [pl.max_horizontal(f"{name}_before", f"{name}_after") for name in ("timeout", "limited")]
    pairs = pairs.with_columns(
        limit=pl.coalesce(reached, *limits), direction=pl.coalesce("direction_after", "direction_before")
    )
    for side in SIDES:
        status, solved, objective = (pl.col(f"{name}_{side}") for name in ("status", "solved", "objective"))
        had_longer = (pl.col(f"timeout_{side}") > reached).fill_null(reached.is_not_null())
        is_late = had_longer & ~status.is_in(UNSOLVED) & (pl.col(f"limited_{side}") > reached).fill_null(False)
        is_cut = (is_late | (had_longer & (status == "TIMEOUT"))) & objective.is_not_null()
        bounds = pl.struct(bounds=pl.when(is_cut).then(f"bounds_{side}"), limit="limit")
        then = bounds.map_elements(_bound_at_limit, pl.Float64) if pairs.select(is_cut.any()).item() else None
        pairs = pairs.with_columns(
            pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(status).alias(f"status_{side}"),
            pl.when(is_cut).then(then).otherwise(objective).alias(f"objective_{side}"),
            solved & ~is_late,
        )
    return pairs


def _bound_at_limit(run: dict[str, Any]) -> float | None:
    in_time = [value for seconds, value in json.loads(run["bounds"] or "[]") if seconds <= run["limit"]]
    return float(in_time[-1]) if in_time else None


def _leaving(runs: pl.DataFrame, why: str) -> Problem:
    def some(column: str) -> str:
        names = runs[column].unique().sort().to_list()
        return ", ".join(map(str, names[:3])) + f" and {len(names) - 3:,} more" * (len(names) > 3)

    return Problem("missing", f"left out: {counted(len(runs), 'run')} {why} ({some('name')}, on {some('instance')})")


def _left_out(rows: pl.DataFrame, latest: pl.DataFrame, pairs: pl.DataFrame) -> Iterator[Problem]:
    if len(rows) > len(latest):
        yield Problem("mixture", f"left out: {counted(len(rows) - len(latest), 'row')} with a later row on their side")
    is_shared = pl.len().over(RUN) > 1
    for side in SIDES:
        if len(alone := latest.filter(~is_shared).filter(side=side)):
            yield _leaving(alone, f"found only {side}")
    if latest.select(pl.col("instance").str.ends_with("@" + pl.col("instance_hash").str.head(8)).any()).item():
        yield Problem("missing", "instances of one name differ in content; the start of its hash follows each @")
    shared = latest.filter(is_shared).filter(side="after")
    if len(unusable := shared.join(pairs, on=RUN, how="anti", nulls_equal=True)):
        yield _leaving(unusable, "with a trace, which spoils timing, or whose instance could not be loaded")


def _mixtures(pairs: pl.DataFrame) -> Iterator[Problem]:
    if uneven := len(pairs.filter(pl.col("timeout_before") != pl.col("timeout_after"))):
        yield Problem(
            "mixture", f"time limits differ in {counted(uneven, 'run')}; a limit that one side reached holds for both"
        )
    moved = pairs.filter(pl.col("cpu_model_before") != pl.col("cpu_model_after"))
    if len(moved):
        before, after = moved.select("cpu_model_before", "cpu_model_after").row(0)
        yield Problem("timing", f"the CPU differs in {counted(len(moved), 'run')}: {before} before, {after} after")
