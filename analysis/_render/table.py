"""A table as it is shown, apart from any format."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl


class Cell(NamedTuple):
    text: str
    bold: bool = False
    value: float | None = None  # what to sort by, where that is not the text


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]]
    groups: list[tuple[str, int]] = field(default_factory=list)  # headings that span columns, with their widths
    notes: list[str] = field(default_factory=list)
    labels: int = 1  # how many leading columns hold names, not numbers
    lead: str = ""  # what the table comes to, said before it
    totals: int = 0  # how many of the last rows sum up the others
    part: str = ""  # how its title ends, if it is of one group of the runs
    in_print: "list[Table] | None" = None  # what LaTeX sets in its place
    latex: Mapping[str, str] = field(default_factory=dict)  # the source of each marked name


class Tables(NamedTuple):
    """Figures as a tidy frame, and laid out for reading."""

    data: pl.DataFrame
    shown: list[Table]


def in_print(tables: list[Table]) -> list[Table]:
    return [one for table in tables for one in ([table] if table.in_print is None else table.in_print)]


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"
