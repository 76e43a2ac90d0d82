"""What `harness plan` prints."""

import polars as pl

from analysis.schema import CONFIGURATION
from analysis.tables import Cell, Table, Tables, counted, labelled, render
from harness._suite.plan import Plan, worst_case
from harness._suite.refusals import foreseen

_MOST_ROWS = 80


def overview(plan: Plan) -> str:
    runs = plan.runs.with_columns(hours=worst_case(plan.runs) * plan.runs["cores"] / 3600)
    cost = {"runs": pl.len(), "core hours": pl.col("hours").sum()}
    by_instance = (
        plan.labels.with_row_index("place")
        .join(runs.group_by("place").agg(**cost), on="place", maintain_order="left")
        .select("instance", "class", *cost)
    )
    counts = {
        "instances": pl.col("place").n_unique(),
        "seeds": pl.col("seed").n_unique(),
        "timeout (s)": pl.col("timeout").max(),
    }
    grouped = runs.group_by(*CONFIGURATION, "restarts").agg(**counts, **cost)
    by_configuration = (
        grouped.with_columns(labelled(grouped.with_columns(instance=pl.lit("")))["config"])
        .sort("restarts", "config")
        .select(pl.col("config").alias("configuration"), "restarts", *counts, *cost)
    )
    tables = [_table("Instances", by_instance), _table("Configurations", by_configuration)]
    total = (
        f"{counted(len(runs), 'run')} on {counted(len(by_instance), 'instance')}. "
        f"Worst case, with every run at its limit: {_number(float(runs['hours'].sum()))} core hours."
    )
    return "\n".join([render(Tables(runs, tables)), *_refusals(plan), total])


def _refusals(plan: Plan) -> list[str]:
    refusals, unread = foreseen(plan)
    lines = []
    for solvers in dict.fromkeys(refusal.solvers for refusal in refusals):
        own = [refusal for refusal in refusals if refusal.solvers == solvers]
        lines.append(f"{counted(len(own), 'instance')} will be refused for {', '.join(solvers)}:")
        lines += [f"  {refusal.instance}: {refusal.cause}" for refusal in own[:_MOST_ROWS]]
        lines += [f"  ... and {len(own) - _MOST_ROWS:,} more."] * (len(own) > _MOST_ROWS)
    if refusals:
        lines.append("Those runs will be ERROR rows. A command with {file} gets any file as it is.")
    if unread:
        lines.append(f"To save time, {counted(unread, 'file')} had only a quick look, and may yet be refused.")
    return [*lines, ""] if lines else []


def _number(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.2f}".rstrip("0").rstrip(".") if value >= 0.1 else f"{value:.2g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _table(title: str, frame: pl.DataFrame) -> Table:
    rows = [[Cell(_number(value)) for value in row] for row in frame.head(_MOST_ROWS).iter_rows()]
    more = [f"... and {len(frame) - _MOST_ROWS:,} more."] if len(frame) > _MOST_ROWS else []
    return Table(title, frame.columns, rows, notes=more, labels=2)
