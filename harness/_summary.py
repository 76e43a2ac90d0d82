"""Prints results: what is wrong with them first, then the tables."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

import analysis
from analysis._formats import markdown_text, printable
from analysis._problems import Problem
from analysis._runs import labelled
from harness._console import say
from harness._errors import HarnessError
from harness._store.files import PLAN
from harness._store.latest import latest
from harness._suite.plan import Plan


@dataclass(frozen=True)
class Request:
    metric: str = "cpu_s"
    baselines: list[str] | None = None
    format: str = "text"
    tolerance: float = 0.0
    timeout: float | None = None


def gather(paths: list[Path] | None, request: Request) -> tuple[pl.DataFrame, list[Problem]]:
    if not paths:
        paths = [latest()]
        say(f"Reading {paths[0]}")
    rows = labelled(analysis.load_results(*paths, timeout=request.timeout))
    found = analysis.problems(rows, metric=request.metric, baselines=request.baselines, tolerance=request.tolerance)
    return rows, sorted([*_unfinished(paths, rows), *found], key=lambda problem: problem.kind != "contradiction")


def _unfinished(paths: list[Path], rows: pl.DataFrame) -> Iterator[Problem]:
    for folder in (path for path in paths if (path / PLAN).is_file()):
        try:
            planned = Plan.read(folder / PLAN).runs.select("run_id")
        except HarnessError as error:
            yield Problem("missing", str(error))
            continue
        if missing := planned.join(rows.select("run_id"), on="run_id", how="anti").height:
            yield Problem("missing", f"{folder}: {missing:,} of its {len(planned):,} planned runs have no row yet")


def print_summary(paths: list[Path] | None, request: Request = Request()) -> bool:
    """Returns whether the results are free of contradictions."""
    rows, problems = gather(paths, request)
    tables = analysis.table5(rows, metric=request.metric, baselines=request.baselines, tolerance=request.tolerance)
    for kind, message in problems:
        line = printable(f"{'CONTRADICTION' if kind == 'contradiction' else 'warning'}: {message}")
        if request.format == "text":
            print(line)
        elif request.format == "markdown":
            print(f"- {markdown_text(line)}")
        else:
            say(line)
    if problems and request.format in ("text", "markdown"):
        print()
    print(analysis.render(tables, request.format, color=sys.stdout.isatty()), end="")
    return all(kind != "contradiction" for kind, _ in problems)
