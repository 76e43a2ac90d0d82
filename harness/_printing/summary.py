"""Prints results: what is wrong with them first, then the tables."""

import sys
from pathlib import Path

import polars as pl

import analysis
from analysis._tables.catalog import unread
from analysis.tables import (
    FROM_TRACES,
    NUMBERED,
    TABLES,
    Options,
    Problem,
    Tables,
    baselines_of,
    for_each_group,
    markdown_text,
    traces_of,
    wrapped,
)
from harness._common.console import say
from harness._common.errors import HarnessError, did_you_mean
from harness._printing.gather import Request, gather, of_classes
from harness._printing.problems import problem_line

_FLAGS = {"metric": "--metric", "baselines": "--baseline", "tolerance": "--tie-tolerance"}


def _table_name(request: Request) -> str:
    if not request.table:
        return "sweep" if request.options.against else "table5"
    name = NUMBERED.get(request.table.removeprefix("table"), request.table)
    if name not in TABLES:
        raise HarnessError(f"--table: the tables are {', '.join(TABLES)}{did_you_mean(name, TABLES)}")
    if request.options.against and name != "sweep":
        raise HarnessError(f"--against belongs to --table sweep; for a table {name} for each value, use --by")
    return name


def _tables(paths: list[Path], request: Request) -> tuple[Tables, list[Problem], str]:
    """With the page that LaTeX is for."""
    name = _table_name(request)
    if name in FROM_TRACES:
        return _from_traces(name, paths, request), _unread_flags(name, request), request.page or "article"
    rows, options, problems = gather(paths, request)
    if name == "table5" and not request.table and _has_only_a_ranking(rows, options):
        name = "ranking"
    tables = for_each_group(name, rows, options, request.by)
    if name == "sweep" and not tables.shown and not options.against:
        raise HarnessError(
            "--table sweep needs --against KEY, since no numeric tag or parameter varies among like runs here"
        )
    return tables, problems + _unread_flags(name, request), options.settings.page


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
    rows = gather(paths, request).rows
    return for_each_group(name, rows, request.options, request.by, traces_of(traces, rows))


def _has_only_a_ranking(rows: pl.DataFrame, options: Options) -> bool:
    has_rivals = rows["external"].any() or rows["config"].n_unique() > 1
    return has_rivals and not baselines_of(rows, options.baselines) and not rows["traced"].all()


def print_summary(paths: list[Path], request: Request | None = None) -> bool:
    """Returns whether the results are free of contradictions."""
    request = request or Request()
    tables, problems, page = _tables(paths, request)
    if not tables.shown:
        say(f"These results have nothing for {f'the table {request.table}' if request.table else 'a table'}.")
    for kind, message in problems:
        line = problem_line(kind, message)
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
    print(analysis.render(tables, request.format, color=sys.stdout.isatty(), page=page), end="")
    return all(kind != "contradiction" for kind, _ in problems)
