"""Result files become tables and figures. Every function takes a polars frame, so it works from a notebook too.

The names below are the whole public interface; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from analysis._compare.comparison import Comparison, compare
from analysis._errors import ResultsError, ResultsWarning
from analysis._problems.checks import problems
from analysis._render import render
from analysis._results.loading import load_results
from analysis._results.select import where
from analysis._results.traces import load_traces
from analysis._tables.activity import activity, clusters
from analysis._tables.effort import effect_of_l, strong_share
from analysis._tables.families import families
from analysis._tables.per_instance import per_instance
from analysis._tables.ranking import ranking
from analysis._tables.sweep import sweep
from analysis._tables.table5 import table5

if TYPE_CHECKING:
    from analysis._figures.catalog import figures
    from analysis._report.before_after import write_comparison
    from analysis._report.report import write_report

__all__ = [
    "Comparison",
    "ResultsError",
    "ResultsWarning",
    "activity",
    "clusters",
    "compare",
    "effect_of_l",
    "families",
    "figures",
    "load_results",
    "load_traces",
    "per_instance",
    "problems",
    "ranking",
    "render",
    "strong_share",
    "sweep",
    "table5",
    "where",
    "write_comparison",
    "write_report",
]

# Altair takes a second to import, which a campaign should not pay.
_LAZY = {
    "write_comparison": "analysis._report.before_after",
    "figures": "analysis._figures.catalog",
    "write_report": "analysis._report.report",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'analysis' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
