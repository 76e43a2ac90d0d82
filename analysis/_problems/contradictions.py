"""Claims about one instance that cannot all be true."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from analysis._render.table import some
from analysis._results.optima import BOUND, COST, SOLUTIONS, is_better, written
from analysis.schema import ANSWERS

_STATUS = pl.col("status")
# A run that gave no answer may still have found a solution.
_FOUND = _STATUS.is_in(SOLUTIONS) | BOUND.is_not_null() | (pl.col("checked") & (_STATUS == "TIMEOUT")).fill_null(False)


def contradicting(rows: pl.DataFrame) -> pl.DataFrame:
    """The claims that are part of a contradiction, each with the `index` of its row. `rows` are labelled."""
    is_unsat, expect = _STATUS == "UNSAT", pl.col("expect")
    claims = (
        rows.lazy()
        .with_row_index()
        .filter(_FOUND | is_unsat)
        .select(
            *("index", "instance", "config", "status", "direction", "objective"),
            content=pl.coalesce("instance_hash", "instance"),
            cost=COST,
            unmet=pl.when(pl.when(is_unsat).then(expect.is_in(SOLUTIONS)).otherwise(expect == "UNSAT")).then(expect),
        )
    )
    cost, rivals = pl.col("cost"), ("content", "direction")
    optimum = pl.when(_STATUS == "OPTIMUM").then(cost)
    is_disputed = (is_unsat.any() & ~is_unsat.all()) | pl.col("unmet").is_not_null().any()
    return (
        claims.with_columns(least=cost.min().over(rivals), highest_optimum=optimum.max().over(rivals))
        .filter(
            is_disputed.over("content")
            | is_better(pl.col("least"), optimum)
            | is_better(cost, pl.col("highest_optimum"))
        )
        .collect()
    )


def contradictions(rows: pl.DataFrame) -> Iterator[str]:
    """A line for each instance's content. `rows` are labelled."""
    grouped = (
        contradicting(rows)
        .group_by("content", "status", "objective", "cost")
        .agg(pl.col("instance", "unmet", "direction").min(), pl.col("config").unique().sort())
        .with_columns(pl.col("instance", "unmet").min().over("content"))
        .sort("instance", "content", _STATUS.replace_strict(ANSWERS, range(3), default=3), "cost", "status")
    )
    for part in grouped.partition_by("content"):
        said = [f"{_claim(row)} by {some(row['config'])}" for row in part.iter_rows(named=True)]
        expected = [f"{part['unmet'][0]} is expected"] if part["unmet"][0] else []
        direction = f" (to {part['direction'][0]})" if part["cost"].drop_nulls().n_unique() > 1 else ""
        yield f"{part['instance'][0]}: {', but '.join(said + expected)}{direction}"


def _claim(row: dict[str, Any]) -> str:
    status: str = row["status"]
    if status == "UNSAT" or row["objective"] is None:
        return status if status in ANSWERS else "a solution"
    return f"{'OPTIMUM' if status == 'OPTIMUM' else 'the bound'} {written(row['objective'])}"
