"""Result files become tables and figures. Every function takes a polars frame, so it works from a notebook too.

The names below are the whole public interface; docs/api.md describes them.
"""

from analysis._errors import ResultsError, ResultsWarning
from analysis._formats import render
from analysis._load import load_results
from analysis._problems import problems
from analysis._table5 import table5

__all__ = ["ResultsError", "ResultsWarning", "load_results", "problems", "render", "table5"]
