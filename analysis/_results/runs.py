"""From rows to what tables compare: a named configuration, and one interval for each instance."""

from collections.abc import Sequence

import polars as pl
import polars.selectors as cs

from analysis._errors import ResultsError
from analysis._files.delimited import canonical_heuristic
from analysis._files.statuses import in_our_words
from analysis._results.contradictions import REMEMBERED, is_refuted
from analysis._results.limits import SPENT, WHOLE_COST, at_longest_limit, on_the_wall, ran_out
from analysis._results.metrics import ENDLESS, LIMITED, METRIC_PREFIX, ON_THE_WALL, TIMES, metric_column, with_metric
from analysis._results.metrics import metric_title as metric_title
from analysis._results.names import BASELINES, names_of, place_of
from analysis._results.optima import BOUND, IS_OPTIMISATION, comparable, held_to, with_directions
from analysis._words import MARK
from analysis.schema import CONFIGURATION, FAILURES, OPTIONS, SCHEMA, UNSOLVED, completed, one_row_per_run

FAILED = pl.col("status").is_in(FAILURES)
EDITION_MARK = "@edition"
UNLABELLED = "unlabelled:"  # begins the columns that keep a name which a report's label has replaced


def labelled(results: pl.DataFrame) -> pl.DataFrame:
    """Add `config`, the configuration's name as an ordered enum, and keep different instances of one name apart."""
    if isinstance(results.schema.get("config"), pl.Enum) and set(SCHEMA) <= set(results.columns):
        return results.select(*SCHEMA, "config", cs.starts_with(METRIC_PREFIX, REMEMBERED, UNLABELLED))
    if lacking := [name for name in ("instance", "heuristic") if name not in results]:
        raise ResultsError(f"the results have no column {lacking[0]}")
    time = pl.when(pl.col("cpu_s").is_finite()).then("cpu_s")
    is_late = (~pl.col("cpu_s").is_finite() | (pl.col("timeout") < LIMITED)).fill_null(False)
    status = pl.col("status").fill_null(pl.when(time.is_null()).then(pl.lit("TIMEOUT")).otherwise(pl.lit("SOLVED")))
    claims_optimum = (status == "SOLVED") & pl.col("objective").is_not_null()
    status = pl.when(claims_optimum).then(pl.lit("OPTIMUM")).otherwise(status)
    # Other columns are left out, since a plug-in's parameter may have any name.
    rows = (
        in_our_words(completed(results))
        .select(*SCHEMA, cs.starts_with(REMEMBERED))
        .with_columns(
            pl.col("random", "restarts", "traced", "external").fill_null(False),
            pl.col("class").fill_null(""),
            *(pl.when(pl.col(name).cast(pl.Boolean)).then(name) for name, kind in OPTIONS.items() if kind != pl.String),
            whole_s=pl.when(WHOLE_COST.is_finite()).then(WHOLE_COST),
            cpu_s=time,
            status=pl.when(is_late & ~status.is_in(UNSOLVED)).then(pl.lit("TIMEOUT")).otherwise(status),
        )
    )
    configurations = sorted(rows.select(*CONFIGURATION).unique().to_dicts(), key=place_of)
    names = names_of(configurations, set(rows["heuristic"].filter(rows["external"]).unique()))
    kind = pl.Enum(list(dict.fromkeys(names)))
    table = pl.DataFrame(configurations, CONFIGURATION).with_columns(config=pl.Series(names, dtype=kind))
    rows = rows.join(table, on=list(CONFIGURATION), nulls_equal=True, maintain_order="left")
    return with_directions(_distinct_editions(_distinct_instances(rows)))


def _distinct_instances(rows: pl.DataFrame) -> pl.DataFrame:
    pairs = rows.select("instance", "instance_hash").drop_nulls().unique()
    clashing = pairs.filter(pl.col("instance").is_duplicated())["instance"].unique().to_list()
    if not clashing:
        return rows
    marked = pl.format("{}@{}", "instance", pl.col("instance_hash").str.head(8)).fill_null(pl.col("instance"))
    return rows.with_columns(instance=pl.when(pl.col("instance").is_in(clashing)).then(marked).otherwise("instance"))


def _distinct_editions(rows: pl.DataFrame) -> pl.DataFrame:
    """Where the built-in solver has searched an instance in two ways, the earlier rows get an instance of their own."""
    if rows.select(pl.col("edition").fill_null(1).filter(~pl.col("external")).n_unique()).item() < 2:
        return rows
    edition = pl.col("edition").fill_null(1)
    is_earlier = ~pl.col("external") & ~FAILED & (edition < edition.max().over("instance"))
    marked = pl.format("{}{}{}", "instance", pl.lit(EDITION_MARK), edition)
    return rows.with_columns(instance=pl.when(is_earlier).then(marked).otherwise("instance"))


def configs_of(rows: pl.DataFrame) -> list[str]:
    return rows["config"].unique().sort().to_list()


def unlabelled(name: str) -> pl.Expr:
    """`config` or `heuristic` as the suite has it."""
    return pl.coalesce(cs.by_name(UNLABELLED + name, require_all=False), pl.col(name).cast(pl.String)).alias(name)


def baselines_of(rows: pl.DataFrame, wanted: Sequence[str] | None) -> list[str]:
    """The configurations that some names or labels stand for. Without names, AC and maxRPC where they were run."""
    names = rows.select("config", unlabelled("config").alias("name"), unlabelled("heuristic"))
    known = names.unique().sort("config").rows()
    if not wanted:
        return [config for config, name, _ in known if name.partition("@")[0] in BASELINES]
    found: list[str] = []
    for given in wanted:
        spellings = {_loosely(given), canonical_heuristic(given).lower()}
        matches = (
            [config for config, name, _ in known if _loosely(name) in spellings]
            or [config for config, _, heuristic in known if heuristic.lower() in spellings]
            or [config for config, *_ in known if _loosely(config) in spellings]
        )
        if not matches:
            present = ", ".join(dict.fromkeys(name for _, name, _ in known))
            raise ResultsError(f"the baseline {given!r} is not in these results, which have {present}")
        found += matches
    return list(dict.fromkeys(found))


def _loosely(name: str) -> str:
    return name.lower().replace(" ", "").replace(MARK, "")


def unloadable(rows: pl.DataFrame) -> list[str]:
    """The instances that nobody could load: every run failed before it began.

    Imported rows show that only by an ERROR of one cause.
    """
    suspects = rows.filter(FAILED)["instance"].unique()
    if suspects.is_empty():
        return []
    never_began = FAILED & pl.col("load_s").is_null() & pl.col("wall_s").is_null()
    have_one_cause = (pl.col("config").n_unique() > 1) & (pl.col("error").n_unique() == 1)
    is_telling = pl.col("run_id").is_not_null() | ((pl.col("status") == "ERROR") & have_one_cause)
    verdicts = (
        rows.filter(pl.col("instance").is_in(suspects.implode()))
        .group_by("instance")
        .agg(unloadable=(never_began & is_telling).all())
    )
    return verdicts.filter("unloadable")["instance"].sort().to_list()


def with_verdicts(rows: pl.DataFrame, metric: str) -> pl.DataFrame:
    """Labelled rows with `solved`. Every table takes it from here. A refuted answer is an ERROR.

    A solution of an optimisation instance does not solve it. Where times are compared, nor does an answer without one.
    """
    status = pl.col("status")
    rows = rows.with_columns(status=pl.when(is_refuted(rows)).then(pl.lit("ERROR")).otherwise(status))
    solved = ~status.is_in(UNSOLVED) & ~(IS_OPTIMISATION & (status == "SAT"))
    if metric in ("whole_s", "wall_s"):  # a timeout counts at its limit, so no answer may cost more
        is_late = ran_out(SPENT if metric == "whole_s" else pl.col(metric))
        rows = rows.with_columns(status=pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(status))
    return rows.with_columns(solved=solved & pl.col(metric).is_not_null() if metric in TIMES else solved)


def judged(results: pl.DataFrame, metric: str) -> pl.DataFrame:
    """One row for each run that counts, with `solved`. A traced run does not count for its time.

    The metric is in the column that `metric_column` names.
    """
    rows = one_row_per_run(with_metric(labelled(results), metric))
    if names := unloadable(rows):
        rows = rows.filter(~pl.col("instance").is_in(names))
    rows = held_to(with_verdicts(rows, metric), pl.col("timeout"))
    rows = on_the_wall(rows) if metric == "wall_s" else rows
    if metric in TIMES and rows[metric].is_null().all() and not rows["status"].is_in(UNSOLVED).all():
        raise ResultsError(f"these results have no {metric}")
    rows = _in_every_setting(rows)
    if not rows["traced"].any():
        return rows
    is_all_there_is = pl.col("traced").all().over("restarts", "config", "instance", "seed") & (metric not in TIMES)
    return rows.filter(~pl.col("traced") | is_all_there_is)


def setting(restarts: bool, rows: pl.DataFrame) -> str:
    """To be appended to a title. It mentions restarts only if the rows differ in them."""
    return "" if rows["restarts"].n_unique() < 2 else ", with restarts" if restarts else ", without restarts"


def _in_every_setting(rows: pl.DataFrame) -> pl.DataFrame:
    """Another solver does not read `restarts`, so its one run stands in the tables of both settings."""
    if rows["restarts"].n_unique() == 1 or not rows["external"].any():
        return rows
    others = rows.filter("external")
    copies = others.with_columns(~pl.col("restarts")).join(others, on=["restarts", "config"], how="anti")
    return pl.concat([rows, copies.join(rows.filter(~pl.col("external")), on="restarts", how="semi")])


def usable(results: pl.DataFrame, metric: str) -> pl.DataFrame:
    """What `judged` gives, with the limit at which each unsolved run counts in `timeout`."""
    return comparable(at_longest_limit(judged(results, metric)))


def time_metric(rows: pl.DataFrame, wanted: str | None) -> str:
    """The time asked for. Else wall time if limits are on it, the whole cost beside other solvers, or the search's."""
    if wanted in TIMES:
        return wanted
    return "wall_s" if rows.select(ON_THE_WALL.any()).item() else "whole_s" if rows["external"].any() else "cpu_s"


def effective_metric(rows: pl.DataFrame, wanted: str | None) -> str:
    return wanted or time_metric(rows, None)


def widely_run(costs: pl.DataFrame) -> pl.DataFrame:
    """Without the configurations that ran on no more than half as many instances as some other, as in a sweep."""
    coverage = pl.len().over("config")
    return costs.filter(2 * coverage > coverage.max())


def medians(results: pl.DataFrame, metric: str) -> pl.DataFrame:
    """The median over seeds for each restart setting, configuration and instance, as an interval from `low` to `high`.

    An unsolved run says only that the cost exceeds a bound, so `high` is infinite where such runs reach the median.
    `failure` is then the status of one that failed, if any did. An objective is the median of the runs that have one.
    """
    return medians_of(usable(results, metric), metric)


def medians_of(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    """The same, from what `usable` gives."""
    solved, value = pl.col("solved"), pl.col(metric_column(metric)).cast(pl.Float64)
    if metric == "objective":
        solved, value = pl.lit(True), BOUND
    counts, bound = value.is_not_null() | ~solved, pl.coalesce("timeout", value)
    if runs.height and runs.filter(counts).is_empty():
        raise ResultsError(f"these results have no {metric}")
    if metric not in TIMES:
        # A count has no limit. Without a count of its own to go by, an unsolved run is just behind the highest.
        bound = pl.when(FAILED | value.is_null()).then(value.max().over("restarts", "instance")).otherwise(value)
        always_counts = ~pl.col("external").any() & (metric == "nodes")
        if metric != "objective":  # a seed without a value could have any, so the others have no median
            counts &= ~(solved & value.is_null()).any().over("restarts", "config", "instance")
        counts &= (value.is_not_null().any() | always_counts).over("config")
    return (
        runs.lazy()
        .with_columns(
            low=pl.when(solved).then(value).otherwise(bound.fill_null(0)),
            high=pl.when(solved).then(value).otherwise(ENDLESS),
        )
        .filter(counts)
        .group_by("restarts", "config", "instance")
        .agg(
            pl.col("low", "high", "cpu_spread_s").median(),
            pl.col("random").any(),
            pl.col("class").first(),
            failure=pl.when(FAILED).then("status").min(),
        )
        .with_columns(high=pl.when(pl.col("high") < ENDLESS / 4).then("high").otherwise(float("inf")))
        .with_columns(failure=pl.when(pl.col("high").is_infinite()).then("failure"))
        .collect()
    )
