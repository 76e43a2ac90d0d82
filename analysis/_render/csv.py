"""The figures behind a table, for a spreadsheet."""

import polars as pl
import polars.selectors as cs

from analysis._words import MARK


def as_csv(data: pl.DataFrame) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    texts = data.with_columns(cs.enum().cast(pl.String)).with_columns(cs.string().str.replace_all(MARK, ""))
    return texts.with_columns(cs.string().str.replace(r"^(\s*[=+\-@]|[\t\r])", "'${1}")).write_csv()
