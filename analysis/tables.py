"""For programs that print tables: the tables by name, what they are made of, and the names of configurations."""

from analysis._catalog import FROM_TRACES, NUMBERED, TABLES, Options, for_each_class, for_each_group
from analysis._formats import markdown_text, printable, render, wrapped
from analysis._keys import check_key
from analysis._names import search_name
from analysis._problems import Problem
from analysis._runs import baselines_of, labelled
from analysis._select import traces_of
from analysis._table import Cell, Table, Tables, counted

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
    "traces_of",
    "wrapped",
]
