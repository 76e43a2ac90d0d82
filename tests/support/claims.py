"""Small frames of results, written row by row."""

import polars as pl


def claims(*rows):
    return pl.DataFrame(list(rows), ["instance", "heuristic", "cpu_s", "status", "timeout", "objective"], orient="row")


def seeded(name, *values, column, status="SAT", instances=1):
    rows = [(f"i{i}", name, 1.0, status, 100.0, None) for i in range(instances) for _ in values]
    return claims(*rows).with_columns(
        pl.Series(column, values * instances, pl.Float64), seed=pl.int_range(pl.len()) % len(values)
    )
