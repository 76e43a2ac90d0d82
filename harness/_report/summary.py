"""Prints results: what is wrong with them first, then the tables."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import polars as pl

import analysis
from analysis.tables import (
    FROM_TRACES,
    NUMBERED,
    TABLES,
    Options,
    Problem,
    Tables,
    baselines_of,
    for_each_class,
    labelled,
    markdown_text,
    printable,
    wrapped,
)
from harness._common.console import say
from harness._common.errors import HarnessError, did_you_mean
from harness._store.files import PLAN
from harness._store.latest import latest
from harness._suite.plan import Plan


@dataclass(frozen=True)
class Request:
    options: Options = field(default_factory=Options)
    format: str = "text"
    timeout: float | None = None
    table: str | None = None  # Table 5, or the ranking where that has no baseline
    classes: Sequence[str] = ()
    by_class: bool = False


def named_or_latest(paths: list[Path] | None) -> list[Path]:
    if not paths:
        paths = [latest()]
        say(f"Reading {paths[0]}")
    return paths


def gather(paths: list[Path], request: Request) -> tuple[pl.DataFrame, list[Problem]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", analysis.ResultsWarning)
        rows = labelled(analysis.load_results(*paths, timeout=request.timeout))
    found = [Problem("reading", str(warning.message)) for warning in caught] + list(_unfinished(paths, rows))
    rows = of_classes(rows, request.classes)
    found += analysis.problems(rows, **asdict(request.options))
    return rows, sorted(found, key=lambda problem: problem.kind != "contradiction")


def of_classes(frame: pl.DataFrame, classes: Sequence[str]) -> pl.DataFrame:
    for name in classes:
        if name not in frame["class"]:
            raise HarnessError(f"--class: no instance has the class {name!r}{did_you_mean(name, set(frame['class']))}")
    return frame.filter(pl.col("class").is_in(classes)) if classes else frame


def _unfinished(paths: list[Path], rows: pl.DataFrame) -> Iterator[Problem]:
    for folder in (path for path in paths if (path / PLAN).is_file()):
        try:
            planned = Plan.read(folder / PLAN).runs.select("run_id")
        except HarnessError as error:
            yield Problem("missing", str(error))
            continue
        if missing := planned.join(rows.select("run_id"), on="run_id", how="anti").height:
            yield Problem("missing", f"{folder}: {missing:,} of its {len(planned):,} planned runs have no row yet")


def _tables(paths: list[Path], request: Request) -> tuple[Tables, list[Problem]]:
    name = NUMBERED.get(request.table.removeprefix("table"), request.table) if request.table else "table5"
    if name not in TABLES:
        raise HarnessError(f"--table: the tables are {', '.join(TABLES)}{did_you_mean(name, TABLES)}")
    problems: list[Problem] = []
    if name not in FROM_TRACES:
        frame, problems = gather(paths, request)
        if not request.table and _has_only_a_ranking(frame, request):
            name = "ranking"
    elif len(frame := analysis.load_traces(*paths)):
        frame = of_classes(frame, request.classes)
    else:
        raise HarnessError(
            f"{paths[0]} holds no traces; set `trace = true` in the suite, or use `harness solve --trace`"
        )
    return for_each_class(name, frame, request.options) if request.by_class else TABLES[name](
        frame, request.options
    ), problems


def _has_only_a_ranking(rows: pl.DataFrame, request: Request) -> bool:
    has_rivals = rows["external"].any() or rows["config"].n_unique() > 1
    return has_rivals and not baselines_of(rows, request.options.baselines) and not rows["traced"].all()


def print_summary(paths: list[Path], request: Request | None = None) -> bool:
    """Returns whether the results are free of contradictions."""
    request = request or Request()
    tables, problems = _tables(paths, request)
    if not tables.shown:
        say(f"These results have nothing for {f'the table {request.table}' if request.table else 'a table'}.")
    for kind, message in problems:
        line = printable(f"{'CONTRADICTION' if kind == 'contradiction' else 'warning'}: {message}")
        if kind == "reading":
            say(line)
        elif request.format == "text":
            print(line if kind in ("contradiction", "failure") else wrapped(line, "  "))  # those are for grep too
        elif request.format == "markdown":
            print(f"- {markdown_text(line)}")
        else:
            say(line)
    if problems and request.format in ("text", "markdown"):
        print()
    print(analysis.render(tables, request.format, color=sys.stdout.isatty()), end="")
    return all(kind != "contradiction" for kind, _ in problems)
