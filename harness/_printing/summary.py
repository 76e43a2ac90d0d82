"""Prints results: what is wrong with them first, then the tables."""

import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

import analysis
from analysis._results.loading import load_for_tables
from analysis._results.metrics import TIMES
from analysis._tables.catalog import unread
from analysis.tables import (
    FROM_TRACES,
    NUMBERED,
    TABLES,
    Options,
    Problem,
    Tables,
    baselines_of,
    check_key,
    for_each_group,
    labelled,
    markdown_text,
    printable,
    traces_of,
    wrapped,
)
from harness._common.console import say
from harness._common.errors import HarnessError, did_you_mean
from harness._common.files import PLAN
from harness._store import resume, stock
from harness._store.latest import latest
from harness._suite.plan import Plan

_FLAGS = {"metric": "--metric", "baselines": "--baseline", "tolerance": "--tie-tolerance"}


@dataclass(frozen=True)
class Request:
    options: Options = field(default_factory=Options)
    format: str = "text"
    timeout: float | None = None
    table: str | None = None  # Table 5, or the ranking where that has no baseline
    classes: Sequence[str] = ()
    by: Sequence[str] = ()  # keys; each combination of their values gets its own tables
    where: Sequence[str] = ()
    columns: Mapping[str, str] | None = None  # what a table of times calls ours


def named_or_latest(paths: list[Path] | None) -> list[Path]:
    if not paths:
        paths = [latest()]
        say(f"Reading {paths[0]}")
    return paths


def gather(paths: list[Path], request: Request) -> tuple[pl.DataFrame, list[Problem]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", analysis.ResultsWarning)
        rows = labelled(load_for_tables(paths, request.timeout, request.columns))
    found = [Problem("reading", str(warning.message)) for warning in caught] + list(_unfinished(paths, rows))
    options = request.options
    rows = analysis.where(of_classes(rows, request.classes), *request.where)
    if request.timeout is not None and options.metric not in (None, *TIMES, "objective"):
        cause = f"a run that --timeout cuts short has no {options.metric} any more, so Table 5 and sweeps rank it last"
        found.append(Problem("missing", cause))
    for key in options.against or ():
        check_key(rows, key)
    found += analysis.problems(rows, metric=options.metric, baselines=options.baselines, tolerance=options.tolerance)
    return rows, sorted(found, key=lambda problem: problem.kind != "contradiction")


def of_classes(frame: pl.DataFrame, classes: Sequence[str]) -> pl.DataFrame:
    for name in classes:
        if name not in frame["class"]:
            raise HarnessError(f"--class: no instance has the class {name!r}{did_you_mean(name, set(frame['class']))}")
    return frame.filter(pl.col("class").is_in(classes)) if classes else frame


def _unfinished(paths: list[Path], rows: pl.DataFrame) -> Iterator[Problem]:
    for folder in (path for path in paths if (path / PLAN).is_file()):
        try:
            plan = Plan.read(folder / PLAN)
        except HarnessError as error:
            yield Problem("missing", str(error))
            continue
        planned = plan.runs.select("run_id")
        if planned.join(rows.select("run_id"), on="run_id", how="anti").height:
            stored = stock.peek(folder, plan)
            missing = planned.join(stored, on="run_id", how="anti").height
            old, about_them = resume.outdated(plan, stored)
            if old:
                yield Problem("mixture", f"{folder} has {about_them}")
            if (missing := missing - old) > 0:
                yield Problem("missing", f"{folder}: {missing:,} of its {len(planned):,} planned runs have no row yet")


def selected_traces(paths: list[Path], rows: pl.DataFrame, request: Request) -> pl.DataFrame:
    traces = analysis.load_traces(*paths)
    return traces_of(traces, rows) if request.classes or request.where else traces


def _table_name(request: Request) -> str:
    if not request.table:
        return "sweep" if request.options.against else "table5"
    name = NUMBERED.get(request.table.removeprefix("table"), request.table)
    if name not in TABLES:
        raise HarnessError(f"--table: the tables are {', '.join(TABLES)}{did_you_mean(name, TABLES)}")
    if request.options.against and name != "sweep":
        raise HarnessError(f"--against belongs to --table sweep; for a table {name} for each value, use --by")
    return name


def _tables(paths: list[Path], request: Request) -> tuple[Tables, list[Problem]]:
    name = _table_name(request)
    if name in FROM_TRACES:
        return _from_traces(name, paths, request), _unread_flags(name, request)
    rows, problems = gather(paths, request)
    if name == "table5" and not request.table and _has_only_a_ranking(rows, request):
        name = "ranking"
    tables = for_each_group(name, rows, request.options, request.by)
    if name == "sweep" and not tables.shown and not request.options.against:
        raise HarnessError(
            "--table sweep needs --against KEY, since no numeric tag or parameter varies in these results"
        )
    return tables, problems + _unread_flags(name, request)


def _unread_flags(name: str, request: Request) -> list[Problem]:
    flags = [_FLAGS[option] for option in unread(name, request.options)]
    if name in FROM_TRACES and request.timeout is not None:
        flags.append("--timeout")
    return [Problem("reading", f"{flag} has no effect on the table {name}") for flag in flags]


def _from_traces(name: str, paths: list[Path], request: Request) -> Tables:
    if (traces := analysis.load_traces(*paths)).is_empty():
        raise HarnessError(
            f"{paths[0]} holds no traces; set `trace = true` in the suite, or use `harness solve --trace`"
        )
    traces = of_classes(traces, request.classes)
    if not any(path.is_dir() for path in paths) and (request.where or set(request.by) - {"class"}):
        raise HarnessError(
            f"{paths[0]}: a trace file on its own has no keys for --by or --where; name its results folder"
        )
    if not (request.by or request.where) or not any(path.is_dir() for path in paths):
        return TABLES[name](traces, request.options)
    rows, _ = gather(paths, request)
    return for_each_group(name, rows, request.options, request.by, traces_of(traces, rows))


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
