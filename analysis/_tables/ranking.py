"""The ranking that reviewers ask for: solved, PAR scores, the virtual best, and tested speed-ups."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from analysis._render.table import Cell, Table, Tables, counted, figure, setting
from analysis._results.metrics import TIMES, metric_column, metric_title, with_metric
from analysis._results.optima import IS_OPTIMISATION, best_bounds, held_to
from analysis._results.runs import baselines_of, configs_of, labelled, medians_of, time_metric, usable, widely_run
from analysis._statistics.ratios import FEWEST, Ratio, geometric_ratio, holm

VIRTUAL_BEST = "virtual best"
_LEAST = {"speedup": 1e-6, "node_ratio": 1, "metric_ratio": 1e-6}  # a cost of 0 has no ratio
Row = dict[str, Any]


def ranking(results: pl.DataFrame, *, metric: str = "cpu_s", baselines: Sequence[str] | None = None) -> Tables:
    """Configurations by instances solved, best bounds and then PAR2, with geometric-mean ratios against each baseline.

    A metric other than a time or the nodes gets its mean, and its ratio takes the place of the nodes'.
    """
    rows = with_metric(labelled(results), metric)
    other = None if metric in (*TIMES, "nodes", "objective") else metric
    rows = rows.with_columns(value=pl.col(metric_column(other or "nodes")))
    metric, against = time_metric(rows, metric), baselines_of(rows, baselines)
    data: list[Row] = []
    shown = []
    for block in _blocks(rows, metric):
        solved_by_all = block.filter(pl.col("time").is_finite().all().over("instance"))
        scores = _scores(block)
        if other:
            means = _means(solved_by_all)
            scores = [score | {"metric": other, "metric_mean": means.get(score["config"])} for score in scores]
        ratios = _ratios(solved_by_all, configs_of(block), against, "metric_ratio" if other else "node_ratio")
        facts = {
            "restarts": block["restarts"][0],
            "instances": block["instance"].n_unique(),
            "solved_by_all": solved_by_all["instance"].n_unique(),
        }
        bases: list[str | None] = list(dict.fromkeys(base for _, base in ratios))
        for baseline in bases or [None]:
            part = [
                score | facts | {"baseline": baseline} | ratios.get((score["config"], baseline or ""), {})
                for score in scores
            ]
            data += part
            shown.append(_lay_out(part, metric))
    return Tables(pl.DataFrame(data, infer_schema_length=None), shown)


def _judged(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    """Each configuration's scores on each instance.

    A run that timed out might have answered under a longer limit, so its limit holds for all its rivals.
    """
    keys, solved = ["restarts", "config", "instance"], pl.col("solved")
    common = pl.when(pl.col("status") == "TIMEOUT").then("timeout").min().over("instance")
    runs = held_to(runs, common).with_columns(
        solved=solved & ~(pl.col(metric) > common).fill_null(False), timeout=pl.coalesce(common, "timeout")
    )
    penalised = {
        f"par{k}": pl.when(solved).then(metric).otherwise(k * pl.coalesce("timeout", metric)).mean() for k in (2, 10)
    }
    has_optimum = (IS_OPTIMISATION & (pl.col("status") != "UNSAT")).all()
    scores = runs.group_by(keys).agg(pl.col("value").median(), has_optimum=has_optimum, **penalised)
    scores = scores.join(best_bounds(runs).select(*keys, "best_bound"), on=keys, how="left")
    return medians_of(runs, metric).select(*keys, time="high").join(scores, on=keys).sort(keys)


def _blocks(rows: pl.DataFrame, metric: str) -> Iterator[pl.DataFrame]:
    """Configurations compete on the instances that all of them ran. A sweep over a few gets a ranking of its own."""
    keys, runs = ["restarts", "config", "instance"], usable(rows, metric)
    for part in medians_of(runs, metric).select(keys).sort(keys).partition_by("restarts"):
        main = widely_run(part)
        for block in [main, part][: 1 + (len(main) < len(part))]:
            complete = block.filter(pl.len().over("instance") == block["config"].n_unique())
            if len(complete):
                yield _judged(runs.join(complete, on=keys, how="semi"), metric)


def _scores(block: pl.DataFrame) -> list[Row]:
    solved = pl.col("time").is_finite()
    best = solved & (pl.col("time") == pl.col("time").min().over("instance"))
    virtual = block.group_by("instance").agg(
        pl.col("time", "par2", "par10").min(), pl.col("best_bound").any(), pl.col("has_optimum").all()
    )
    counts = {"solved": solved.sum()}
    if block["best_bound"].is_not_null().any():
        counts |= {"optima": (solved & pl.col("has_optimum")).sum(), "best_bounds": pl.col("best_bound").sum()}
    totals = [*(count.alias(name) for name, count in counts.items()), pl.col("par2", "par10").mean()]
    scores = (
        block.with_columns(best=best)
        .with_columns(credit=pl.when("best").then(1 / pl.col("best").sum().over("instance")).otherwise(0))
        .group_by("config")
        .agg(*totals, best_share=pl.col("credit").sum() / max(1, len(virtual.filter(solved))))
        .sort(*counts, "par2", "config", descending=[True] * len(counts) + [False, False])
    )
    return [
        {"config": VIRTUAL_BEST, **virtual.select(totals).row(0, named=True), "best_share": None},
        *scores.to_dicts(),
    ]


def _means(solved: pl.DataFrame) -> dict[str, float]:
    """Over the same instances for all: those on which every configuration that reports the metric has it."""
    has_value = pl.col("value").is_not_null()
    common = solved.filter(has_value.any().over("config")).filter(has_value.all().over("instance"))
    return dict(common.group_by("config").agg(pl.col("value").mean()).iter_rows())


def _ratios(solved: pl.DataFrame, configs: list[str], baselines: list[str], second: str) -> dict[tuple[str, str], Row]:
    """The baseline's cost over each configuration's. All the tests of one ranking are corrected together."""
    found: dict[tuple[str, str, str], Ratio] = {}
    for name, column in (("speedup", "time"), (second, "value")):
        values = solved.select("config", cost=pl.when(pl.col(column) >= 0).then(column).cast(pl.Float64))
        is_count = name == "metric_ratio" and (values["cost"] % 0.5 == 0).all()  # a median may lie halfway
        least = 1 if is_count else _LEAST[name]
        costs = {c: np.maximum(values.filter(config=c)["cost"].to_numpy(), least) for c in configs}
        for baseline in (baseline for baseline in baselines if baseline in configs):
            for config in (config for config in configs if config != baseline):
                ratios = costs[baseline] / costs[config]
                found[config, baseline, name] = Ratio() if np.isnan(ratios).any() else geometric_ratio(ratios)
    rows: dict[tuple[str, str], Row] = {}
    for ((config, baseline, name), ratio), p in zip(found.items(), holm([r.p for r in found.values()]), strict=True):
        columns = {name: ratio.mean, f"{name}_low": ratio.low, f"{name}_high": ratio.high, f"{name}_p": p}
        rows.setdefault((config, baseline), {}).update(columns)
    return rows


def _lay_out(part: list[Row], metric: str) -> Table:
    def ratio(row: Row, name: str) -> list[Cell]:
        mean, low, high, p = (row.get(name + suffix) for suffix in ("", "_low", "_high", "_p"))
        interval = "-" if low is None or high is None else f"{figure(low)} to {figure(high)}"
        test = Cell("-") if p is None else Cell("<0.001" if p < 0.001 else f"{p:.3f}", p < 0.05, p)
        return [Cell("-" if mean is None else figure(mean), value=mean), Cell(interval, value=low), test]

    def scores(row: Row) -> list[Cell]:
        share = Cell("-" if row["best_share"] is None else f"{row['best_share']:.0%}", value=row["best_share"])
        means = [Cell("-" if row[k] is None else figure(row[k]), value=row[k]) for k in averaged]
        return [Cell(row["config"]), *(Cell(str(row[k]), value=row[k]) for k in counts), *means, share]

    facts, base, other = part[0], part[0]["baseline"], part[0].get("metric")
    counts = {name: name.replace("_", " ") for name in ("solved", "optima", "best_bounds") if name in facts}
    averaged = {"par2": "PAR2", "par10": "PAR10"} | ({"metric_mean": metric_title(other)} if other else {})
    headings = ["configuration", *counts.values(), *averaged.values(), "best"]
    names = ("speedup", "metric_ratio" if other else "node_ratio") if base else ()
    notes = [
        f"{counted(facts['instances'], 'instance')} that every configuration ran. PAR "
        "is in seconds, and counts a failure as a timeout; best is the share in the virtual best."
    ]
    if "optima" in facts:
        notes.append(
            "An optimisation instance is solved by proving its optimum, or that it has no solution. "
            "Best bounds counts those on which no other row found a better objective."
        )
    if other:
        notes.append(f"The column {metric_title(other)} is the mean over the instances that all solved with a value.")
    if base:
        notes.append(
            f"Ratios are geometric means of {base}'s cost over the row's, on the "
            f"{facts['solved_by_all']:,} that all solved."
        )
        notes.append(
            f"That is too few to tell a difference from chance: intervals and tests need {FEWEST}."
            if facts["solved_by_all"] < FEWEST
            else "Intervals are a bootstrap over instances; p is a paired Wilcoxon "
            "test with Holm's correction, marked below 0.05."
        )
    return Table(
        f"Ranking: {metric_title(metric)}, {setting(facts['restarts'])}" + (f", against {base}" if base else ""),
        [*headings, *(["mean", "95%", "p"] * len(names))],
        [scores(row) + [cell for name in names for cell in ratio(row, name)] for row in part],
        [("", len(headings)), ("speed-up", 3), (f"{metric_title(other or 'node')} ratio", 3)] if base else [],
        notes,
    )
