"""What `harness plan` says of a results folder: what is done, what will run, and why."""

from pathlib import Path

import polars as pl

from analysis.tables import counted, some
from harness._store import resume, stock, superseded
from harness._suite.plan import Plan


def what_is_left(plan: Plan, folder: Path) -> str:
    stored = stock.peek(folder, plan)
    completion = resume.completion(plan, stored, resume.Redo())
    changed = stored.with_columns(changed=superseded.changed_name(stored, plan)).drop_nulls("changed")
    left = (
        completion.left.join(plan.labels.select("instance").with_row_index("place"), on="place", maintain_order="left")
        .with_columns(name=pl.coalesce("preset", "heuristic"))
        .join(
            changed.select("instance", "changed", name=pl.coalesce("preset", "heuristic")).unique(["instance", "name"]),
            on=["instance", "name"],
            how="left",
            maintain_order="left",
        )
        .with_columns(why=pl.coalesce(pl.when(why=resume.NOT_RUN).then(pl.format("{} has changed", "changed")), "why"))
    )
    unjudged = len(completion.unjudged)
    lines = [f"In {folder}: {completion.done + unjudged:,} done, {len(left) - unjudged:,} to run."]
    for why, runs, names in (
        left.group_by("why", maintain_order=True).agg(pl.len(), pl.col("name").unique().sort()).rows()
    ):
        lines.append(f"  {counted(runs, 'run')} of {some(names)}: {why}")
    return "\n".join(lines + [resume.UNLESS_NOT_KEPT] * bool(unjudged))
