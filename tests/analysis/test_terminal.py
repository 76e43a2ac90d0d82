"""Text fits 80 columns, and loses nothing."""

import re
from collections import Counter

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

import analysis
from analysis._render import wrapped
from analysis._render.table import Cell, Table, Tables
from tests.analysis.wide import NAMES, every_table


def text(table, color=False):
    return analysis.render(Tables(pl.DataFrame(), [table]), color=color)


def widest(printed):
    return max(map(cell_len, re.sub(r"\x1b\[\dm", "", printed).splitlines()))


@pytest.mark.parametrize("names", NAMES)
def test_every_table_fits_with_all_its_figures(names):
    for table in (table for made in every_table(NAMES[names]) for table in made.shown):
        printed = text(table)
        assert widest(printed) <= 80
        assert widest(text(table, color=True)) <= 80
        cells = [cell for row in table.rows for cell in row[table.labels :]]
        figures = Counter(word for cell in cells for word in (cell.text + "*" * cell.bold).split())
        assert figures <= Counter(printed.split())


def test_parts_repeat_the_names_and_keep_a_group_together():
    row = [Cell("mine"), *(Cell(str(n) * 15) for n in range(6))]
    table = Table("T", ["name", *"abcdef"], [row], [("", 1), ("left", 2), ("right", 4)])
    assert [line.split() for line in text(table).splitlines() if line.strip("─")] == [
        *(["T"], ["left"], ["name", "a", "b"], ["mine", "0" * 15, "1" * 15]),
        *(["right"], ["name", *"cdef"], ["mine", *(digit * 15 for digit in "2345")]),
    ]


NAME = st.text("aW日 -_.", max_size=120)


@settings(deadline=None, derandomize=True)
@given(st.lists(st.tuples(NAME, NAME), min_size=1, max_size=9), st.integers(0, 6), NAME, st.booleans())
def test_any_table_fits_and_keeps_its_characters(columns, labels, prose, grouped):
    headings, cells = zip(*columns, strict=True)
    groups = [(prose, len(columns))] * grouped
    printed = text(Table(prose, list(headings), [list(map(Cell, cells))], groups, [prose], min(labels, len(columns))))
    assert widest(printed) <= 80
    assert Counter("".join([prose, *headings, *cells]).replace(" ", "")) <= Counter(printed)


def test_prose_breaks_between_words_and_within_only_those_too_long():
    assert wrapped("word " * 15 + "--by-class\x1b", "  ") == "word " * 14 + "word\n  --by-class\\x1b"
    assert wrapped("日" * 50) == "日" * 40 + "\n" + "日" * 10
