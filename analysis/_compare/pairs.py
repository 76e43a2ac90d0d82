"""One row for each run that both sides have, judged under limits that are fair to both."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl
import polars.selectors as cs

from analysis._compare.matching import RUN, SETTINGS, SIDES, batches, latest_of_each, with_aligned
from analysis._errors import ResultsError
from analysis._files.reported import statistics_of
from analysis._problems.checks import Problem, later_answers, problems
from analysis._results.contradictions import contradicting, remembered
from analysis._results.limits import at_longest_limit, shared_limit, shortened
from analysis._results.loading import warn_of_limit
from analysis._results.metrics import METRIC_PREFIX, METRICS, TIMES, metric_column, with_metric
from analysis._results.runs import FAILED, judged, labelled
from analysis._statistics.head_to_head import entries
from analysis._words import counted, some
from analysis.schema import COUNTERS, SCHEMA, UNSOLVED

_FACTS = ("status", "solved", "time", "cost", "timeout", "memory", "peak_memory_mb", "objective", "bounds", "cpu_model")
_REPORTED = "reported:"
BOTH_SOLVED = pl.col("solved_before") & pl.col("solved_after")


class _Batch(NamedTuple):
    pairs: pl.DataFrame
    rivals: pl.DataFrame
    unpaired: pl.DataFrame
    evidence: pl.DataFrame
    earlier_rows: int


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
    reached = _shared_limits(pairs)
    return _under_one_limit(_with_counters(pairs), reached), rivals, [*found, *_mixtures(pairs, reached)]


def _paired_batch(rows: pl.DataFrame, metric: str, timeout: float | None) -> _Batch:
    latest = latest_of_each(rows)
    # As two versions in one set of results, so that an answer on one side can refute one on the other.
    versions = labelled(latest.with_columns(identity="side", run_id=pl.col("side") + pl.col("run_id")).select(*SCHEMA))
    evidence = _evidence(versions)
    if timeout is not None:
        latest, versions = shortened(latest, timeout), shortened(versions.with_columns(remembered(versions)), timeout)
    verdicts = judged(versions, metric if metric in TIMES else "nodes")
    keys = [*SETTINGS, *RUN[1:], "side"]
    named = latest.select(*keys, "name", cs.starts_with(METRIC_PREFIX))
    verdicts = verdicts.with_columns(side="identity").join(named, on=keys, nulls_equal=True)
    rivals = _entries(with_metric(verdicts, metric), metric)
    runs = latest.drop("timeout", "objective").join(
        at_longest_limit(verdicts).select(*keys, "solved", "timeout", "objective"), on=keys, nulls_equal=True
    )
    before, after = _sides(runs, metric)
    pairs = before.join(after, on=RUN, nulls_equal=True)
    unpaired = latest.select(*RUN, "side").join(pairs.select(RUN), on=RUN, how="anti", nulls_equal=True)
    return _Batch(pairs, rivals, unpaired, evidence, len(rows) - len(latest))


def _evidence(versions: pl.DataFrame) -> pl.DataFrame:
    """Enough rows to tell of all contradictions and failures.

    A run that did not fail shows that its instance can be loaded, and each configuration bears on the others' names.
    """
    contradicts = pl.int_range(pl.len(), dtype=pl.UInt32).is_in(contradicting(versions)["index"].implode())
    shows_loading = FAILED.any().over("instance") & FAILED.is_first_distinct().over("instance")
    return versions.filter(contradicts | FAILED | shows_loading | pl.col("config").is_first_distinct()).select(*SCHEMA)


def _entries(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    time, count = (metric, "nodes") if metric in TIMES else ("cpu_s", metric)
    rivals = entries(runs, time, count).hstack(runs.select("name", "side"))
    if metric in TIMES:  # then no second ratio is shown
        rivals = rivals.with_columns(value=None)
    # Of a run's id, only its presence is read.
    rivals = rivals.with_columns(run_id=pl.when(pl.col("run_id").is_not_null()).then("side"))
    return rivals.with_columns(
        pl.col("config", "status", "run_id", "error", "direction", "name", "side").cast(pl.String).cast(pl.Categorical)
    )


def _sides(runs: pl.DataFrame, metric: str) -> list[pl.DataFrame]:
    runs = with_metric(runs, metric)
    # Only the whole cost of another solver is known.
    limited = pl.when("external").then("whole_s").otherwise("cpu_s")
    time = pl.col("whole_s") if metric == "whole_s" else limited
    cost = time if metric == "cpu_s" else pl.col(metric_column(metric))
    reported = {_REPORTED + name: values for name, values in statistics_of(runs).items()}
    runs = runs.with_columns(
        time=pl.when(~pl.col("traced")).then(time), cost=cost.cast(pl.Float64), limited=limited, **reported
    )
    facts = pl.col(*_FACTS, "limited", "direction", *COUNTERS, *reported)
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


def _under_one_limit(pairs: pl.DataFrame, reached: pl.Expr) -> pl.DataFrame:
    """Where the sides had different limits, each configuration is held to its `shared_limit`."""
    own, used = (pl.max_horizontal(f"{name}_before", f"{name}_after") for name in ("timeout", "limited"))
    pairs = pairs.with_columns(
        limit=pl.coalesce(pl.min_horizontal(reached, own), used),
        direction=pl.coalesce("direction_after", "direction_before"),
    )
    is_unknown = pl.repeat(False, len(pairs), eager=True)
    for side in SIDES:
        status, solved, objective = (pl.col(f"{name}_{side}") for name in ("status", "solved", "objective"))
        had_longer = (pl.col(f"timeout_{side}") > reached).fill_null(reached.is_not_null())
        is_late = had_longer & ~status.is_in(UNSOLVED) & (pl.col(f"limited_{side}") > reached).fill_null(False)
        is_cut = (is_late | (had_longer & (status == "TIMEOUT"))) & objective.is_not_null()
        is_unknown |= pairs.select((is_cut & pl.col(f"bounds_{side}").is_null()).fill_null(False)).to_series()
        bounds = pl.struct(bounds=pl.when(is_cut).then(f"bounds_{side}"), limit="limit")
        then = bounds.map_elements(_bound_at_limit, pl.Float64) if pairs.select(is_cut.any()).item() else None
        pairs = pairs.with_columns(
            pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(status).alias(f"status_{side}"),
            pl.when(is_cut).then(then).otherwise(objective).alias(f"objective_{side}"),
            solved & ~is_late,
        )
    # A bound is not compared with one that is not known.
    return pairs.with_columns(pl.when(pl.col(f"solved_{s}") | ~is_unknown).then(f"objective_{s}") for s in SIDES)


def _shared_limits(pairs: pl.DataFrame) -> pl.Expr:
    """Each configuration's. A failure does not tell its side's limit, since it counts at the longest."""
    limits, config = pl.lit(None, pl.Float64), pl.col("name", "restarts")
    if pairs["timeout_before"].equals(pairs["timeout_after"]) and pairs["timeout_after"].n_unique() == 1:
        return limits
    facts = {"status": "status", "timeout": "timeout", "cpu_s": "limited", "direction": "direction"}
    for (name, restarts), part in pairs.select(config, "instance", cs.starts_with(*facts.values())).group_by(config):
        sides = [part.select("instance", config=pl.lit(s), **{k: f"{v}_{s}" for k, v in facts.items()}) for s in SIDES]
        if limit := shared_limit(pl.concat(sides).filter(~FAILED)):
            limits = pl.when(name=name, restarts=restarts).then(limit).otherwise(limits)
    return limits


def _bound_at_limit(run: dict[str, Any]) -> float | None:
    in_time = [value for seconds, value in json.loads(run["bounds"] or "[]") if seconds <= run["limit"]]
    return float(in_time[-1]) if in_time else None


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


def _mixtures(pairs: pl.DataFrame, reached: pl.Expr) -> Iterator[Problem]:
    held = pairs.select("name", "instance", cs.starts_with("solved_", "limited_"), held=reached).drop_nulls("held")
    for (name, limit), part in held.group_by("name", "held", maintain_order=True):
        late = [part.filter(f"solved_{side}", pl.col(f"limited_{side}") > limit)["instance"] for side in SIDES]
        dropped = "".join(f"{later_answers(one)} {side}" for one, side in zip(late, SIDES, strict=True) if len(one))
        yield Problem(
            "mixture",
            f"time limits differ, so all runs of {name} are held to {limit:g} s{dropped}; "
            "bounds are compared only where both are known at that limit",
        )
    if held.is_empty() and (uneven := int((pairs["timeout_before"] != pairs["timeout_after"]).sum())):
        yield Problem("mixture", f"time limits differ in {counted(uneven, 'run')}, but no run reached the shorter")
    moved = pairs.select("cpu_model_before", "cpu_model_after").filter(pl.nth(0) != pl.nth(1))
    if len(moved):
        before, after = moved.row(0)
        yield Problem("timing", f"the CPU differs in {counted(len(moved), 'run')}: {before} before, {after} after")
