"""Writes the report of some results."""

from pathlib import Path

from analysis._report.report import report
from analysis.tables import Problem
from harness._common.console import say
from harness._printing.gather import Request, gather, selected_traces
from harness._printing.problems import problem_line

_MOST_WARNINGS = 10


def write_report(paths: list[Path], folder: Path, request: Request) -> tuple[Path, list[Problem]]:
    """The page, and what could spoil it."""
    rows, options, problems = gather(paths, request)
    return report(rows, folder, options, request.by, selected_traces(paths, rows, request), problems), problems


def print_report(paths: list[Path], folder: Path, request: Request) -> bool:
    """Returns whether the results are free of contradictions. Problems are printed, as the page may go unread."""
    page, problems = write_report(paths, folder, request)
    contradictions = sum(kind == "contradiction" for kind, _ in problems)
    shown = problems[: contradictions + _MOST_WARNINGS]
    for kind, message in shown:
        say(problem_line(kind, message))
    if len(shown) < len(problems):
        say(f"The page has {len(problems) - len(shown):,} more.")
    print(page)
    return not contradictions
