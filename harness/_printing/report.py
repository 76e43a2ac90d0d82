"""Writes the report of some results."""

from pathlib import Path

from analysis._report.report import report
from harness._common.console import say
from harness._printing.gather import Request, gather, selected_traces


def write_report(paths: list[Path], folder: Path, request: Request) -> tuple[Path, bool]:
    """The page, and whether the results are free of contradictions."""
    rows, options, problems = gather(paths, request)
    page = report(rows, folder, options, request.by, selected_traces(paths, rows, request), problems)
    contradictions = [message for kind, message in problems if kind == "contradiction"]
    for message in contradictions:
        say(f"CONTRADICTION: {message}")
    return page, not contradictions
