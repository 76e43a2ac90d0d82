"""The line that says what a table does not show."""

import polars as pl

from analysis._words import some


def left_out(rows: pl.DataFrame, shown: pl.DataFrame, wanting: str) -> list[str]:
    """Names the configurations and instances of `rows` that are not in `shown`."""
    absent = [
        some(names.sort().to_list())
        for column in ("config", "instance")
        if len(names := rows.select(pl.col(column).unique()).join(shown, on=column, how="anti").to_series())
    ]
    return [f"Left out for having no {wanting}: {'; '.join(absent)}."] if absent else []
