"""Claims about one instance that cannot all be true, and which of them are known to be false."""

from typing import Any

import polars as pl
import polars.selectors as cs

from analysis._results.optima import BOUND, IS_OPTIMISATION, SOLUTIONS, cost_in, is_better, is_rounded, written
from analysis._words import some
from analysis.schema import ANSWERS

# The columns that `remembered` adds. No parameter or statistic can have such a name.
REMEMBERED = "contradiction:"
_LINE, _REFUTED = f"{REMEMBERED}line", f"{REMEMBERED}refuted"
_STATUS, _CHECKED = pl.col("status"), pl.col("checked").fill_null(True)
_IS_PROOF = (
    (_STATUS.is_in(SOLUTIONS) & pl.col("run_id").is_not_null() & _CHECKED)
    | (pl.col("checked") & ~_STATUS.is_in(["ERROR", "UNSAT"]))
).fill_null(False)
_CONTENT = pl.coalesce("instance_hash", "instance")
# A run that gave no answer may still have found a solution.
_FOUND = _STATUS.is_in(SOLUTIONS) | BOUND.is_not_null() | (pl.col("checked") & (_STATUS == "TIMEOUT")).fill_null(False)


def is_refuted(rows: pl.DataFrame) -> pl.Expr:
    """By a checked solution or proof, or by the suite's `expect`."""
    expect, has_solution = pl.col("expect").fill_null(""), _IS_PROOF.any().over("instance")
    has_none = (expect == "UNSAT") | ((_STATUS == "UNSAT") & pl.col("checked")).any().over("instance")
    refuted = (_STATUS.is_in(SOLUTIONS) | BOUND.is_not_null()) & ~_CHECKED & ~has_solution & has_none
    refuted |= (_STATUS == "UNSAT") & (has_solution | expect.is_in(SOLUTIONS))
    if rows.select(IS_OPTIMISATION.any()).item():
        cost = cost_in(rows)
        least = rows.select("instance", proved=pl.when(_IS_PROOF).then(cost)).select(pl.min("proved").over("instance"))
        proved = pl.lit(least.to_series())
        refuted |= (_STATUS == "OPTIMUM") & is_better(proved, cost, is_rounded("instance"))
    return refuted | pl.col(_REFUTED).fill_null(False) if _REFUTED in rows else refuted


def remembered(rows: pl.DataFrame) -> list[pl.Series]:
    """Columns to add before labelled rows are filtered or cut short, so that no claim gains by the loss of evidence."""
    if (claims := contradicting(rows)).is_empty():
        return []
    lines = claims.select("index", line=pl.col("content").replace_strict(_lines(claims)))
    line = pl.lit(
        rows.select("status").with_row_index().join(lines, on="index", how="left", maintain_order="left")["line"]
    )
    found = pl.coalesce(cs.by_name(_LINE, require_all=False), pl.when(is_refuted(rows) | ~_IS_PROOF).then(line))
    return rows.select(found.alias(_LINE), is_refuted(rows).alias(_REFUTED)).get_columns()


def contradicting(rows: pl.DataFrame) -> pl.DataFrame:
    """The claims that are part of a contradiction, each with the `index` of its row. `rows` are labelled."""
    is_unsat, expect = _STATUS == "UNSAT", pl.col("expect")
    claims = (
        rows.lazy()
        .with_row_index()
        .filter(_FOUND | is_unsat)
        .select(
            *("index", "instance", "config", "status", "direction", "objective", "exact_objective"),
            content=_CONTENT,
            cost=cost_in(rows, _CONTENT),
            rounded=is_rounded(_CONTENT) if rows["objective"].is_not_null().any() else False,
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
            | is_better(pl.col("least"), optimum, pl.col("rounded"))
            | is_better(cost, pl.col("highest_optimum"), pl.col("rounded"))
        )
        .collect()
    )


def contradictions(rows: pl.DataFrame) -> list[str]:
    """A line for each instance's content. `rows` are labelled."""
    lines = _lines(contradicting(rows))
    if _LINE in rows:
        lines |= dict(rows.drop_nulls(_LINE).select(_CONTENT, _LINE).iter_rows())
    return sorted(lines.values())


def _lines(claims: pl.DataFrame) -> dict[str, str]:
    lines = {}
    grouped = (
        claims.group_by("content", "status", "objective", "cost")
        .agg(pl.col("instance", "unmet", "direction", "exact_objective").min(), pl.col("config").unique().sort())
        .with_columns(pl.col("instance", "unmet").min().over("content"))
        .sort("instance", "content", _STATUS.replace_strict(ANSWERS, range(3), default=3), "cost", "status")
    )
    for part in grouped.partition_by("content"):
        said = [f"{_claim(row)} by {some(row['config'])}" for row in part.iter_rows(named=True)]
        expected = [f"{part['unmet'][0]} is expected"] if part["unmet"][0] else []
        direction = f" (to {part['direction'][0]})" if part["cost"].drop_nulls().n_unique() > 1 else ""
        lines[part["content"][0]] = f"{part['instance'][0]}: {', but '.join(said + expected)}{direction}"
    return lines


def _claim(row: dict[str, Any]) -> str:
    status: str = row["status"]
    if status == "UNSAT" or row["objective"] is None:
        return status if status in ANSWERS else "a solution"
    return f"{'OPTIMUM' if status == 'OPTIMUM' else 'the bound'} {written(row['objective'], row['exact_objective'])}"
