"""Which failures have one cause, and what can be said of all of them."""

import re
from collections.abc import Sequence

import polars as pl

_NUMBER = r"\d+(?:\.\d+)?"
# Times, sizes and addresses vary between runs that fail alike. The way in which a process ended does not.
KIND_OF_CAUSE = pl.concat_str(
    pl.col("error").str.replace_all(_NUMBER, "0"),
    pl.col("error").str.extract_all(r"(?i)(?:code|signal|status|errno)[ :=]*-?\d+").list.join(" "),
    pl.col("exit_code"),
    separator="|",
    ignore_nulls=True,
)


def common_cause(causes: Sequence[str | None]) -> str:
    """Of one kind. A number in which they differ becomes N."""
    pieces = zip(*(re.split(f"({_NUMBER})", cause or "no cause given") for cause in causes), strict=True)
    return "".join(same[0] if len(set(same)) == 1 else "N" for same in pieces)
