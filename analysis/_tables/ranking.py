"""The ranking that reviewers ask for: solved, PAR scores, the virtual best, and tested speed-ups."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import polars as pl

from analysis._render.table import Cell, Table, Tables, figure, setting
from analysis._results.fields import Field, fields
from analysis._results.limits import shared_limit
from analysis._results.metrics import TIMES, metric_title, with_metric
from analysis._results.optima import HAS_UNKNOWN_BOUND
from analysis._results.runs import baselines_of, judged, labelled, time_metric
from analysis._statistics.head_to_head import HeadToHead, entries, head_to_head, under_equal_limits
from analysis._tables import scores, tested
from analysis._tables.lead import lead
from analysis._tables.tested import Row
from analysis._words import counted, some


class _Measures(NamedTuple):
    time: str
    other: str | None  # a metric in place of the nodes

    @property
    def counter(self) -> str:
        return self.other or "nodes"

    @property
    def ratio(self) -> str:
        return "metric_ratio" if self.other else "node_ratio"


def ranking(results: pl.DataFrame, *, metric: str | None = None, baselines: Sequence[str] | None = None) -> Tables:
    """Configurations by instances solved, best bounds and then PAR2, each compared with each baseline.

    A metric other than a time or the nodes gets its mean, and its ratio takes the place of the nodes'.
    """
    rows = with_metric(labelled(results), metric)
    measures = _Measures(time_metric(rows, metric), None if metric in (*TIMES, "nodes", "objective") else metric)
    runs, against = entries(judged(rows, measures.time), measures.time, measures.counter), baselines_of(rows, baselines)
    made = [
        table
        for restarts in runs["restarts"].unique().sort()
        for table in _of_setting(runs.filter(restarts=restarts), measures, against)
    ]
    data = pl.DataFrame([row for part, _ in made for row in part], infer_schema_length=None)
    for part, table in made:
        if metric == "nodes" and all(row.get("node_ratio") is None for row in part):
            table.notes.append("Nodes are not shown: that takes a baseline, and a known median of them on both sides.")
    return Tables(data, [table for _, table in made])


def _of_setting(runs: pl.DataFrame, measures: _Measures, baselines: list[str]) -> Iterator[tuple[list[Row], Table]]:
    present: list[str | None] = [baseline for baseline in baselines if (runs["config"] == baseline).any()]

    @cache
    def compared(baseline: str, config: str) -> HeadToHead:
        return head_to_head(runs.filter(config=baseline), runs.filter(config=config))

    for number, field in enumerate(fields(runs)):
        members = runs.filter(
            pl.col("config").is_in(field.configs), pl.col("instance").is_in(field.instances.implode())
        )
        held = under_equal_limits(members)
        block, unknown = scores.by_instance(held), held.filter(HAS_UNKNOWN_BOUND)
        ranked = _with_facts(block, measures.other, runs["restarts"][0])
        opening = lead(runs, ranked[1:])
        for baseline in [base for base in present if field.configs != [base]] or [None]:
            pairs = {c: compared(baseline, c) for c in field.configs if c != baseline} if baseline else {}
            ratios = tested.tested(list(pairs.values()), time="speedup", count=measures.ratio)
            by_config = dict(zip(pairs, ratios, strict=True))
            part = [row | {"baseline": baseline} | by_config.get(row["config"], {}) for row in ranked]
            table = _lay_out(part, measures)
            table.title += f", on {counted(len(field.instances), 'instance')}" * (number > 0)
            table.lead = opening
            table.notes[1:1] = _left_out(field, shared_limit(members), unknown)
            yield part, table


def _with_facts(block: pl.DataFrame, other: str | None, restarts: bool) -> list[Row]:
    solved_by_all, ranked = block.filter(pl.col("solved").all().over("instance")), scores.ranked(block)
    if other:
        means = scores.means(solved_by_all)
        ranked = [row | {"metric": other, "metric_mean": means.get(row["config"])} for row in ranked]
    facts = {
        "restarts": restarts,
        "instances": block["instance"].n_unique(),
        "solved_by_all": solved_by_all["instance"].n_unique(),
    }
    return [row | facts for row in ranked]


def _left_out(field: Field, limit: float | None, unknown: pl.DataFrame) -> Iterator[str]:
    if len(unknown):
        configs, instances = (some(unknown[name].unique().sort().to_list()) for name in ("config", "instance"))
        yield f"The scores count no bound on {instances}, where that of {configs} at the limit is not known."
    if limit is not None:
        yield f"Time limits differ, so the scores hold all runs to {limit:g} s."
    if field.left_out:
        yield f"The scores leave out {some(field.left_out)}, where runs of {some(field.lacking)} are missing."
    if field.elsewhere:
        yield f"In another ranking, for having run too few of these instances: {some(field.elsewhere)}."


def _lay_out(part: list[Row], measures: _Measures) -> Table:
    def cells(row: Row) -> list[Cell]:
        share = Cell("-" if row["best_share"] is None else f"{row['best_share']:.0%}", value=row["best_share"])
        means = [Cell("-" if row[k] is None else figure(row[k]), value=row[k]) for k in averaged]
        tally = [Cell(str(row[k]), value=row[k]) for k in counts]
        runs = Cell(f"{row['solved_runs']}/{row['runs']}", value=row["solved_runs"]) if "runs" in row else Cell("-")
        return [Cell(row["config"]), tally[0], *[runs] * has_seeds, *tally[1:], *means, share]

    facts, other = part[0], measures.other
    has_seeds = any(row["runs"] > facts["instances"] for row in part[1:])
    counts = [name for name in ("solved", "optima", "best_bounds") if name in facts]
    averaged = {"par2": "PAR2", "par10": "PAR10"} | ({"metric_mean": metric_title(other)} if other else {})
    headings = ["solved", *["solved runs"] * has_seeds, *(name.replace("_", " ") for name in counts[1:])]
    notes = [
        f"{counted(facts['instances'], 'instance')} that every configuration ran. PAR "
        "is in seconds, and counts a failure as a timeout; best is the share in the virtual best."
    ]
    if has_seeds:
        notes.append("An instance is solved if more than half of its runs are.")
    if "optima" in facts:
        notes.append(
            "An optimisation instance is solved by proving its optimum, or that it has no solution. "
            "Best bounds counts those on which no other row found a better objective."
        )
    if other:
        notes.append(f"The column {metric_title(other)} is the mean over the instances that all solved with a value.")
    title = f"Ranking: {metric_title(measures.time)}, {setting(facts['restarts'])}"
    columns = ["configuration", *headings, *averaged.values(), "best"]
    table = Table(title, columns, list(map(cells, part)), notes=notes)
    return _with_ratios(table, part, measures) if facts["baseline"] else table


def _disagreement(part: list[Row]) -> Iterator[str]:
    place = {row["config"]: number for number, row in enumerate(part)}
    base = place.get(part[0]["baseline"])
    marked = [row for row in part if base and row.get("speedup_significant")]
    if against := [row["config"] for row in marked if base and (row["speedup"] > 1) != (place[row["config"]] < base)]:
        yield (
            f"The order and the speed-up disagree on {some(against)}. "
            "The order goes by the counts and then by PAR2, on the runs that all rows share. "
            "The speed-up weighs each of the pair's instances the same."
        )


def _with_ratios(table: Table, part: list[Row], measures: _Measures) -> Table:
    baseline, pairs = part[0]["baseline"], [row for row in part if "compared" in row]
    count = measures.ratio if any(row[measures.ratio] is not None for row in pairs) else None
    less = f"{metric_title(measures.other)} ratio (>1 is less)" if measures.other else "node ratio (>1 is fewer)"
    return Table(
        f"{table.title}, against {baseline}",
        [*table.columns, *tested.TIME_HEADINGS, *(tested.COUNT_HEADINGS if count else ())],
        [
            [*cells, *tested.time_cells(row, "speedup"), *(tested.count_cells(row, count) if count else ())]
            for cells, row in zip(table.rows, part, strict=True)
        ],
        [("", len(table.columns)), *tested.TIME_GROUPS, *([(less, len(tested.COUNT_HEADINGS))] if count else ())],
        [
            *table.notes,
            *_disagreement(part),
            *tested.explained(pairs, f"{baseline}'s cost over the row's", time="speedup", count=count),
        ],
    )
