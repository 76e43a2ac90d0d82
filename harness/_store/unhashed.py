"""Rows of another solver from before programs were hashed. They count as runs of the first version that is seen."""

import polars as pl

from harness._suite.plan import Plan
from harness._suite.program_files import id_with


def adopted(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """With the identity and run id that the plan has for them. `adopted` marks those whose identity is new."""
    if not plan.programs:
        return rows.with_columns(adopted=False)
    planned = plan.runs.filter(pl.col("program").is_not_null(), pl.col("parameters").is_null())
    versions = planned.select("heuristic", "bare_identity", new_identity="identity").unique("heuristic")
    is_unhashed = pl.col("program").is_null() & pl.col("parameters").is_null()
    is_bare = is_unhashed & (pl.col("identity") == pl.col("bare_identity"))
    version = pl.when(is_bare | (is_unhashed & (pl.col("identity") == pl.col("new_identity")))).then("new_identity")
    return (
        rows.drop("bare_identity", "new_identity", strict=False)
        .join(versions, on="heuristic", how="left", maintain_order="left")
        .with_columns(
            run_id=id_with(version), identity=pl.coalesce(version, "identity"), adopted=is_bare.fill_null(False)
        )
        .drop("bare_identity", "new_identity")
    )
