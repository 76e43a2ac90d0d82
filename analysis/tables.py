"""For programs that print tables: the tables by name, what they are made of, and the names of configurations."""

from analysis._problems.checks import Problem
from analysis._render import markdown_text, printable, render, wrapped
from analysis._render.table import Cell, Table, Tables
from analysis._results.keys import check_key
from analysis._results.names import search_name
from analysis._results.runs import baselines_of, labelled
from analysis._results.select import traces_of
from analysis._tables.catalog import FROM_TRACES, NUMBERED, TABLES, Options, for_each_class, for_each_group
from analysis._words import counted, some

__all__ = [
    "FROM_TRACES",
    "NUMBERED",
    "TABLES",
    "Cell",
    "Options",
    "Problem",
    "Table",
    "Tables",
    "baselines_of",
    "check_key",
    "counted",
    "for_each_class",
    "for_each_group",
    "labelled",
    "markdown_text",
    "printable",
    "render",
    "search_name",
    "some",
    "traces_of",
    "wrapped",
]
