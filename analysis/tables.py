"""For programs that print tables: the tables by name, what they are made of, and the names of configurations."""

from analysis._catalog import FROM_TRACES, NUMBERED, TABLES, Options, for_each_class
from analysis._formats import markdown_text, printable, render, wrapped
from analysis._names import search_name
from analysis._problems import Problem
from analysis._runs import baselines_of, labelled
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
    "counted",
    "for_each_class",
    "labelled",
    "markdown_text",
    "printable",
    "render",
    "search_name",
    "wrapped",
]
