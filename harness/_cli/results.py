"""`summarize`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option


class Metric(StrEnum):
    cpu_s = "cpu_s"
    nodes = "nodes"


class Format(StrEnum):
    text = "text"
    markdown = "markdown"
    latex = "latex"
    csv = "csv"


Results = Annotated[
    list[Path] | None, Argument(metavar="[RESULTS]...", help="Folders, Arrow files, CSV or TSV. [default: the latest]")
]
Baselines = Annotated[
    list[str] | None, Option(metavar="H", help="Compare with this; may repeat. [default: AC, maxRPC]")
]
Tolerance = Annotated[float, Option(min=0, metavar="SHARE", help="Count differences up to this share as ties.")]
Timeout = Annotated[float | None, Option(min=0, metavar="S", help="The limit behind a CSV file's empty times.")]


def summarize(
    results: Results = None,
    metric: Annotated[Metric, Option(help="What to compare.")] = Metric.cpu_s,
    baseline: Baselines = None,
    format: Annotated[Format, Option(help="How to print the tables.")] = Format.text,
    tie_tolerance: Tolerance = 0.0,
    timeout: Timeout = None,
) -> None:
    """Print Table 5. Exits with 1 if results contradict each other."""
    from harness._summary import Request, print_summary

    if not print_summary(results, Request(metric.value, baseline, format.value, tie_tolerance, timeout)):
        raise Exit(1)
