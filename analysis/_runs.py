"""From rows to what tables compare: a named configuration, and one interval for each instance."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any

import polars as pl

from analysis._delimited import canonical_heuristic
from analysis._errors import ResultsError
from analysis._schema import CONFIGURATION, FAILURES, OPTIONS, PARAMETERS, completed, one_row_per_run

METRICS = {
    "cpu_s": "CPU time of the search",
    "nodes": "nodes",
    "whole_s": "whole CPU time, start-up and loading included",
}
BASELINES = ("AC", "maxRPC")
PAPER_ORDER = (*BASELINES, "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and")


def labelled(results: pl.DataFrame) -> pl.DataFrame:
    """Add `config`, the configuration's name as an ordered enum, and keep different instances of one name apart."""
    if isinstance(results.schema.get("config"), pl.Enum):
        return results
    if lacking := [name for name in ("instance", "heuristic") if name not in results]:
        raise ResultsError(f"the results have no column {lacking[0]}")
    rows = completed(results).with_columns(
        pl.col("random", "restarts", "traced", "external").fill_null(False),
        pl.col("class").fill_null(""),
        pl.coalesce("whole_s", pl.col("cpu_s") + pl.sum_horizontal("load_s", "setup_s")),
        pl.col("status").fill_null(
            pl.when(pl.col("cpu_s").is_null()).then(pl.lit("TIMEOUT")).otherwise(pl.lit("SOLVED"))
        ),
    )
    configurations = sorted(rows.select(*CONFIGURATION).unique().to_dicts(), key=_order)
    names = _names(configurations)
    table = pl.DataFrame(configurations, CONFIGURATION).with_columns(config=pl.Series(names, dtype=pl.Enum(names)))
    return _distinct_instances(rows.join(table, on=list(CONFIGURATION), nulls_equal=True, maintain_order="left"))


def _order(configuration: dict[str, Any]) -> tuple[Any, ...]:
    name = configuration["heuristic"]
    place = PAPER_ORDER.index(name) if name in PAPER_ORDER else len(PAPER_ORDER)
    settings = [
        (configuration[column] is not None, configuration[column]) for column in ("preset", *OPTIONS, *PARAMETERS)
    ]
    return place, name, settings


def _names(configurations: list[dict[str, Any]]) -> list[str]:
    """A preset's name; or a heuristic's, with its options and those of its parameters that tell its rows apart."""
    values = defaultdict(set)
    for c, name in product(configurations, PARAMETERS):
        values[c["heuristic"], name].add(c[name])
    presets, names = Counter(c["preset"] for c in configurations), []
    for c in configurations:
        shown = [
            f"{name}={c[name]}" for name in PARAMETERS if c[name] is not None and len(values[c["heuristic"], name]) > 1
        ]
        shown += [
            name if c[name] is True else f"{name}={c[name]}" if name == "last_conflict" else c[name]
            for name in OPTIONS
            if c[name]
        ]
        spelled = f"{c['heuristic']}({', '.join(shown)})" if shown else c["heuristic"]
        names.append(
            spelled if not c["preset"] else c["preset"] if presets[c["preset"]] == 1 else f"{c['preset']}: {spelled}"
        )
    return names


def _distinct_instances(rows: pl.DataFrame) -> pl.DataFrame:
    pairs = rows.select("instance", "instance_hash").drop_nulls().unique()
    clashing = pairs.filter(pl.col("instance").is_duplicated())["instance"].unique().to_list()
    if not clashing:
        return rows
    marked = pl.format("{}@{}", "instance", pl.col("instance_hash").str.head(8)).fill_null(pl.col("instance"))
    return rows.with_columns(instance=pl.when(pl.col("instance").is_in(clashing)).then(marked).otherwise("instance"))


def configs_of(rows: pl.DataFrame) -> list[str]:
    return rows["config"].unique().sort().to_list()


def baselines_of(rows: pl.DataFrame, wanted: Sequence[str] | None) -> list[str]:
    """The configurations that some names stand for. Without names, AC and maxRPC where they were run."""
    known = dict(rows.select("config", "heuristic").unique().sort("config").iter_rows())
    if not wanted:
        return [config for config in known if config in BASELINES]
    found: list[str] = []
    for name in wanted:
        spellings = (name.lower().replace(" ", ""), canonical_heuristic(name).lower())
        exact = [config for config in known if config.lower().replace(" ", "") in spellings]
        matches = exact or [config for config, heuristic in known.items() if heuristic.lower() in spellings]
        if not matches:
            raise ResultsError(f"the baseline {name!r} is not in these results, which have {', '.join(known)}")
        found += matches
    return list(dict.fromkeys(found))


def usable(results: pl.DataFrame, metric: str) -> pl.DataFrame:
    """One row for each run that ended with an answer or a timeout. A traced run counts for its nodes alone."""
    rows = one_row_per_run(labelled(results)).filter(~pl.col("status").is_in(FAILURES))
    if metric != "nodes":
        return rows.filter(~pl.col("traced"))
    rows = rows.filter(~pl.col("external"))  # their nodes are not ours
    if rows["traced"].any():
        return rows.filter(~pl.col("traced") | pl.col("traced").all().over("restarts", "config", "instance", "seed"))
    return rows


def time_metric(rows: pl.DataFrame, wanted: str) -> str:
    """Only the whole cost of another solver is known, so then that is what counts on both sides."""
    return "whole_s" if wanted == "whole_s" or rows["external"].any() else "cpu_s"


def effective_metric(rows: pl.DataFrame, wanted: str) -> str:
    return time_metric(rows, wanted) if wanted == "cpu_s" else wanted


def widely_run(costs: pl.DataFrame) -> pl.DataFrame:
    """Without the configurations that ran on no more than half as many instances as some other, as in a sweep."""
    coverage = pl.len().over("config")
    return costs.filter(2 * coverage > coverage.max())


def medians(results: pl.DataFrame, metric: str) -> pl.DataFrame:
    """The median over seeds for each restart setting, configuration and instance, as an interval from `low` to `high`.

    A timeout says only that the cost exceeds a bound, so `high` is infinite where timeouts reach the median.
    """
    if metric not in METRICS:
        raise ResultsError(f"unknown metric {metric!r}; the choices are {', '.join(METRICS)}")
    rows = usable(results, metric)
    timed_out, value = pl.col("status") == "TIMEOUT", pl.col(metric).cast(pl.Float64)
    if rows.height and rows.filter(value.is_not_null() | timed_out).is_empty():
        raise ResultsError(f"these results have no {metric}")
    bound = (value if metric == "nodes" else pl.coalesce("timeout", value)).fill_null(0)
    endless = 1e300  # the median of two infinities would not be a number
    return (
        rows.lazy()
        .filter(timed_out | value.is_not_null())
        .with_columns(
            low=pl.when(timed_out).then(bound).otherwise(value), high=pl.when(timed_out).then(endless).otherwise(value)
        )
        .group_by("restarts", "config", "instance")
        .agg(pl.col("low", "high", "cpu_spread_s").median(), pl.col("random").any(), pl.col("class").first())
        .with_columns(high=pl.when(pl.col("high") < endless / 4).then("high").otherwise(float("inf")))
        .collect()
    )


def natural(text: str) -> list[tuple[int, str]]:
    """A sort key under which scen2 comes before scen11."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", text)]
