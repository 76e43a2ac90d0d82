"""The ranking that reviewers ask for: solved, PAR scores, the virtual best, and tested speed-ups."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from analysis._errors import ResultsWarning
from analysis._render.table import Table, Tables
from analysis._results.metrics import TIMES, metric_title, with_metric
from analysis._results.runs import baselines_of, labelled, time_metric
from analysis._statistics.head_to_head import head_to_head
from analysis._tables import scores, tested
from analysis._tables.lead import lead
from analysis._tables.ranking_layout import Measures, for_print, lay_out
from analysis._tables.standings import Standing, standings
from analysis._tables.tested import Row


def ranking(
    results: pl.DataFrame,
    *,
    metric: str | None = None,
    baselines: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
) -> Tables:
    """Configurations by instances solved, bounds and then PAR2, each compared with each baseline.

    A metric other than a time or the nodes gets its mean, and its ratio takes the place of the nodes'.
    Without `columns`, each baseline gets a table of all of them, and LaTeX one table of those that a paper needs.
    """
    rows = with_metric(labelled(results), metric)
    measures = Measures(
        time_metric(rows, metric),
        None if metric in (*TIMES, "nodes", "objective") else metric,
        metric is not None and metric not in (*TIMES, "objective"),
    )
    against, data, shown = baselines_of(rows, baselines), [], []
    for standing in standings(rows, measures.time, measures.counter):
        ranked = _with_facts(standing, measures.other)
        parts = list(_against_each(against, ranked, standing, measures))
        data += [row for part in parts for row in part]
        by = "bounds and " * ("best_bounds" in ranked[0]) + metric_title(measures.time, rows)
        blank = Table(f"Ranking: {by}{standing.title}", [], [], notes=standing.notes)
        blank.lead = lead(standing.everyone, ranked[1:])
        tables = _laid_out(blank, parts, measures, columns)
        for part, table in zip(parts, tables, strict=False):
            if metric == "nodes" and all(row.get("node_ratio") is None for row in part):
                table.notes.append("Nodes are not shown: that takes a baseline, and a known median on both sides.")
        shown += tables
    return Tables(pl.DataFrame(data, infer_schema_length=None), shown)


def _with_facts(standing: Standing, other: str | None) -> list[Row]:
    block = scores.by_instance(standing.held)
    solved_by_all, ranked = block.filter(pl.col("solved").all().over("instance")), scores.ranked(block)
    if other:
        means = scores.means(solved_by_all)
        ranked = [row | {"metric": other, "metric_mean": means.get(row["config"])} for row in ranked]
    facts = {
        "restarts": standing.restarts,
        "instances": block["instance"].n_unique(),
        "solved_by_all": solved_by_all["instance"].n_unique(),
    }
    for name in (name for name in ("gap", "primal_integral") if name in ranked[0]):
        facts[f"{name}_instances"] = block.drop_nulls(name)["instance"].n_unique()
    return [row | facts for row in ranked]


def _against_each(
    baselines: list[str], ranked: list[Row], standing: Standing, measures: Measures
) -> Iterator[list[Row]]:
    runs, configs = standing.everyone, [row["config"] for row in ranked[1:]]
    present = [base for base in baselines if (runs["config"] == base).any() and configs != [base]]
    for baseline in present:
        rivals, base = [config for config in configs if config != baseline], runs.filter(config=baseline)
        pairs = [head_to_head(base, runs.filter(config=config), with_gains=True) for config in rivals]
        by_config = dict(zip(rivals, tested.tested(pairs, time="speedup", count=measures.ratio), strict=True))
        yield [row | {"baseline": baseline} | by_config.get(row["config"], {}) for row in ranked]
    if not present:
        yield [row | {"baseline": None} for row in ranked]


def _laid_out(blank: Table, parts: list[list[Row]], measures: Measures, columns: Sequence[str] | None) -> list[Table]:
    if columns is not None:
        if len((table := lay_out(blank, parts, measures, columns)).columns) > 1:
            return [table]
        cause = f"these results cannot fill the columns {', '.join(columns)}, so the ranking has its usual ones"
        warnings.warn(cause, ResultsWarning, stacklevel=3)
    printed = [lay_out(blank, parts, measures, for_print(parts, measures))]
    return [replace(lay_out(blank, [part], measures), in_print=printed * (part is parts[0])) for part in parts]
