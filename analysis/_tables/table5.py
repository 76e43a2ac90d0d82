"""The paper's Table 5: on how many instances each configuration beats a baseline, and loses to it, by a factor."""

from collections.abc import Sequence

import polars as pl

from analysis._errors import ResultsError
from analysis._render.table import Cell, Table, Tables
from analysis._results.metrics import TIMES, metric_title
from analysis._results.names import PAPER_ORDER
from analysis._results.runs import (
    baselines_of,
    configs_of,
    effective_metric,
    labelled,
    medians,
    setting,
    unlabelled,
    unloadable,
)
from analysis._words import counted
from analysis.schema import CONFIGURATION, PACKED

FACTORS = (1, 2, 5)
_ROUNDING = 1e-12  # so that 5 × 0.07 counts as 0.35


def beats(factor: float, tolerance: float, one: str, other: str) -> pl.Expr:
    """Whether the interval with the suffix `one` is surely below the other's, by the factor."""
    cost, bound = pl.col(f"high{one}"), pl.col(f"low{other}")
    below = (cost < bound) & (cost * (1 + tolerance) < bound * (1 - _ROUNDING))  # a statistic may be negative
    at_its_limit = pl.col(f"high{other}").is_infinite() & (cost * (1 + tolerance) <= bound)
    return (below | at_its_limit) & (factor * cost <= bound * (1 + _ROUNDING))


def pairings(rows: pl.DataFrame, metric: str, baselines: list[str]) -> pl.DataFrame:
    """Each configuration's median beside each baseline's (suffix `_base`), for the instances that both have."""
    costs = medians(rows, metric)
    base = costs.filter(pl.col("config").is_in(baselines)).rename({"config": "baseline"})
    return costs.join(base, on=["restarts", "instance"], suffix="_base").join(
        _contests(rows, baselines), on=["restarts", "config", "baseline"]
    )


def _contests(rows: pl.DataFrame, baselines: list[str]) -> pl.DataFrame:
    """Baselines get no row of their own, unless nothing else was run."""
    present = rows.select("restarts", "config").unique()
    is_baseline = pl.col("config").is_in(baselines)
    return (
        present.filter(~is_baseline | is_baseline.all().over("restarts"))
        .join(pl.DataFrame({"baseline": baselines}, {"baseline": rows.schema["config"]}), how="cross")
        .filter(pl.col("config") != pl.col("baseline"))
    )


def table5(
    results: pl.DataFrame, *, metric: str | None = None, baselines: Sequence[str] | None = None, tolerance: float = 0.0
) -> Tables:
    """Wins and losses against the baselines, AC and maxRPC unless given, at ×1, ×2 and ×5.

    Costs within the share `tolerance` of each other tie. `ties` counts what neither wins nor loses at that factor.
    """
    if not tolerance >= 0:
        raise ResultsError(f"the tie tolerance must be 0 or more, not {tolerance}")
    rows = labelled(results)
    if metric == "objective":
        metric = None  # a factor between objectives says nothing; the ranking compares them
    metric, against = effective_metric(rows, metric), baselines_of(rows, baselines)
    if metric in TIMES and rows["traced"].all():
        metric = "nodes"  # the time of a traced run says nothing
    rows = rows.filter(~pl.col("traced")) if metric in TIMES else rows
    keys = ["restarts", "config", "baseline"]
    paired, random = pairings(rows, metric, against), pl.col("random")
    tallies = []
    for factor in FACTORS:
        wins, losses = beats(factor, tolerance, "", "_base"), beats(factor, tolerance, "_base", "")
        tally = paired.group_by(keys).agg(
            wins=wins.sum(),
            wins_random=(wins & random).sum(),
            losses=losses.sum(),
            losses_random=(losses & random).sum(),
            ties=(~wins & ~losses).sum(),
            compared=pl.len(),
        )
        tallies.append(
            _contests(rows, against).with_columns(factor=factor).join(tally, on=keys, how="left").fill_null(0)
        )
    loadable = pl.col("instance").filter(~pl.col("instance").is_in(unloadable(rows)))
    instances = rows.group_by("restarts").agg(instances=loadable.n_unique())
    data = (
        pl.concat(tallies)
        .join(instances, on="restarts")
        .join(rows.select("config", *CONFIGURATION).unique("config"), on="config")
        .sort(*keys, "factor")
        .select(
            *("heuristic", "baseline", "factor", "wins", "wins_random", "losses", "losses_random", "ties", "compared"),
            (pl.col("instances") - pl.col("compared")).alias("missing"),
            *(name for name in CONFIGURATION if name not in ("heuristic", "identity", *PACKED)),
            *("restarts", "config", "identity", *PACKED),
        )
    )
    is_the_papers = rows.select((unlabelled("heuristic").is_in(PAPER_ORDER) & pl.col("config").is_in(against)).any())
    title = f"{'Table 5: wins' if is_the_papers.item() else 'Wins'} and losses in {metric_title(metric, rows)}"
    shown = [
        _lay_out(part, title + setting(part["restarts"][0], rows), against, tolerance)
        for part in data.partition_by("restarts")
    ]
    if not shown:
        note = (
            f"These results have only {', '.join(configs_of(rows))}; a baseline and one other configuration are needed."
        )
        shown = [Table("Table 5: nothing to compare", ["heuristic"], [], notes=[note, "--baseline names a baseline."])]
    return Tables(data, shown)


def _lay_out(data: pl.DataFrame, title: str, baselines: list[str], tolerance: float) -> Table:
    def count(total: int, random: int) -> str:
        return f"{total}({random})" if random else str(total)

    cells = {
        (row["config"], row["baseline"], row["factor"]): Cell(
            f"{count(row['wins'], row['wins_random'])}/{count(row['losses'], row['losses_random'])}"
            if row["compared"]
            else "-",
            value=row["wins"] - row["losses"],
        )
        for row in data.iter_rows(named=True)
    }
    rows = [
        [Cell(config), *(cells.get((config, base, factor), Cell("-")) for base in baselines for factor in FACTORS)]
        for config in configs_of(data)
    ]
    has_brackets = (data["wins_random"] + data["losses_random"]).sum() > 0
    notes = [
        "Wins/losses in instances, by at least each factor"
        + ("; in brackets, how many of them are random." if has_brackets else ".")
    ]
    if tolerance:
        notes.append(f"Differences of up to {100 * tolerance:g}% are ties.")
    return Table(
        title,
        ["heuristic", *(f"×{factor}" for _ in baselines for factor in FACTORS)],
        rows,
        [("", 1), *((f"vs {base}", len(FACTORS)) for base in baselines)],
        notes + _coverage(data.filter(pl.col("factor") == 1)),
    )


def _coverage(data: pl.DataFrame) -> list[str]:
    """For each baseline, how many instances were compared, tied and missing; rows that agree are named together."""
    notes = []
    for part in data.sort("baseline", maintain_order=True).partition_by("baseline"):
        kinds = part.group_by("compared", "ties", "missing", maintain_order=True).agg("config")
        kinds = kinds.sort(pl.col("config").list.len(), maintain_order=True)
        phrases = [
            f"{counted(compared, 'instance')} compared, {ties} tied, {missing} missing"
            for compared, ties, missing, _ in kinds.iter_rows()
        ]
        others = [
            f"{', '.join(configs)}: {phrase}"
            for configs, phrase in zip(kinds["config"].to_list(), phrases[:-1], strict=False)
        ]
        notes.append(f"Against {part['baseline'][0]}: {phrases[-1]}" + (f" ({'; '.join(others)})." if others else "."))
    return notes
