"""The figures of a comparison, as tidy frames, from its pairs of runs."""

import polars as pl

from analysis._compare.matching import SIDES
from analysis._compare.pairs import BOTH_SOLVED
from analysis._results.metrics import TIMES
from analysis._results.optima import is_better, residual
from analysis._statistics.head_to_head import head_to_head
from analysis._statistics.resolution import resolution
from analysis._tables.tested import tested

CONFIG = ["config", "restarts"]
WORST = 5  # regressions named for each configuration
_LOST = pl.col("solved_before") & ~pl.col("solved_after")


def instance_costs(pairs: pl.DataFrame) -> pl.DataFrame:
    """For each instance, the median costs over the seeds that both sides solved, and how many runs were lost."""
    costs = [pl.col(f"cost_{side}") for side in SIDES]
    counts = BOTH_SOLVED & pl.all_horizontal(cost.is_finite() & (cost >= 0) for cost in costs)
    values = pl.concat(pairs.filter(counts).select(cost=cost) for cost in costs)["cost"]
    least = resolution(values) or 1
    medians = {side: cost.filter(counts).median() for side, cost in zip(SIDES, costs, strict=True)}
    return (
        pairs.group_by(*CONFIG, "instance", maintain_order=True)
        .agg(**medians, lost=_LOST.sum())
        .with_columns(slowdown=pl.col("after").clip(least) / pl.col("before").clip(least))
    )


def regressions(costs: pl.DataFrame) -> pl.DataFrame:
    """Instances with runs that are no longer solved, and then those that cost more; the worst first."""
    worse = costs.filter((pl.col("lost") > 0) | (pl.col("slowdown") > 1))
    return worse.sort(*CONFIG, "lost", "slowdown", descending=[False, False, True, True], maintain_order=True)


def changed_answers(pairs: pl.DataFrame) -> pl.DataFrame:
    before, after = pl.col("objective_before"), pl.col("objective_after")
    lacking = [residual(pl.col(f"objective_{side}"), pl.col(f"exact_objective_{side}")) for side in SIDES]
    is_equal = before == after  # but for what the floats lack
    rose, fell = (
        pl.when(is_equal).then(lacking[lower] < lacking[1 - lower]).otherwise(is_better(*pair))
        for lower, pair in enumerate([(before, after), (after, before)])
    )
    is_other_bound = rose | fell | (before.is_null() != after.is_null())
    improved = before.is_null() | pl.when(pl.col("direction") == "maximise").then(rose).otherwise(fell)
    change = (
        pl.when(_LOST)
        .then(pl.lit("lost"))
        .when(pl.col("solved_after") & ~pl.col("solved_before"))
        .then(pl.lit("gained"))
        .when(BOTH_SOLVED | ~is_other_bound)
        .then(pl.lit("other"))
        .when(improved)
        .then(pl.lit("better"))
        .otherwise(pl.lit("worse"))
    )
    differs = is_other_bound | pl.any_horizontal(
        pl.col(f"{name}_before") != pl.col(f"{name}_after") for name in ("status", "solved")
    )
    # An imported row may say that it was solved without saying how.
    differs &= ~(BOTH_SOLVED & pl.any_horizontal(pl.col(f"status_{side}") == "SOLVED" for side in SIDES))
    order = pl.Enum(["lost", "worse", "other", "gained", "better"])
    facts = [f"{name}_{side}" for side in SIDES for name in ("status", "objective")]
    changed = pairs.filter(differs).select(*CONFIG, "instance", "seed", *facts, change=change.cast(order))
    return changed.sort(*CONFIG, "change", maintain_order=True)


def changed_counters(pairs: pl.DataFrame) -> pl.DataFrame:
    """A row for each run and counter. An unsolved run's counters tell only how far it got, so they do not count."""
    solved = pairs.filter(BOTH_SOLVED)
    frames = [
        solved.select(
            *CONFIG,
            "instance",
            "seed",
            counter=pl.lit(name),
            **{side: pl.col(f"counters_{side}").struct.field(name).cast(pl.Int64) for side in SIDES},
        ).filter(pl.col("before") != pl.col("after"))
        for name in pairs["counters_after"].struct.fields
    ]
    return pl.concat(frames).sort(CONFIG, maintain_order=True)


def speedups(rivals: pl.DataFrame, metric: str) -> pl.DataFrame:
    """A row for each configuration. A metric that is no time has no limit, so its ratio is on what both solved."""
    time, count = ("speedup", None) if metric in TIMES else (None, "speedup")
    rows = []
    for part in rivals.select("restarts", "name").unique().partition_by("restarts"):
        configs = part.to_dicts()
        pairs = [head_to_head(*(rivals.filter(side=side, **config) for side in SIDES)) for config in configs]
        for config, row in zip(configs, tested(pairs, time=time, count=count), strict=True):
            rows.append({"config": config["name"], "restarts": config["restarts"], **row})
    figures = {f"speedup{suffix}": pl.Float64 for suffix in ("", "_low", "_high", "_p", "_p_uncorrected")}
    return pl.DataFrame(rows, schema_overrides=figures, infer_schema_length=None)


def summary(
    pairs: pl.DataFrame, costs: pl.DataFrame, answers: pl.DataFrame, counters: pl.DataFrame, ratios: pl.DataFrame
) -> pl.DataFrame:
    """A row for each configuration. Every instance weighs the same in PAR2, however many seeds it has."""
    par2 = [
        pl.when(f"solved_{side}").then(f"time_{side}").otherwise(2 * pl.col("limit")).mean().alias(f"par2_{side}")
        for side in SIDES
    ]
    scores = (
        pairs.group_by(*CONFIG, "instance", maintain_order=True)
        .agg(pl.len().alias("runs"), pl.col("solved_before", "solved_after").sum(), *par2)
        .group_by(CONFIG, maintain_order=True)
        .agg(
            pl.len().alias("instances"),
            pl.col("runs", "solved_before", "solved_after").sum(),
            pl.col("par2_before", "par2_after").mean(),
        )
    )
    for part in (
        ratios,
        answers.group_by(CONFIG).agg(changed_answers=pl.len()),
        counters.group_by(CONFIG).agg(changed_counters=pl.struct("instance", "seed").n_unique()),
        regressions(costs).group_by(CONFIG).agg(worst_regressions=pl.col("instance").head(WORST).str.join("; ")),
    ):
        scores = scores.join(part, on=CONFIG, how="left", maintain_order="left")
    return scores.with_columns(pl.col("changed_answers", "changed_counters").fill_null(0))
