"""Reads the results that a command names, as its flags and their report's settings would have them."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import polars as pl

import analysis
from analysis._results.loading import load_for_tables
from analysis._results.metrics import TIMES
from analysis._tables.catalog import with_settings
from analysis._tables.presentation import warn_of_unknown_names
from analysis._tables.settings import Settings
from analysis.tables import Options, Problem, check_key, labelled, traces_of
from harness._common.console import say
from harness._common.errors import HarnessError, did_you_mean
from harness._common.files import PLAN
from harness._store import resume, stock
from harness._store.latest import latest
from harness._suite.plan import Plan
from harness._suite.report_settings import report_table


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
    settings: Path | None = None  # in place of the suite's [report]
    page: str | None = None


class Gathered(NamedTuple):
    rows: pl.DataFrame
    options: Options
    problems: list[Problem]


def named_or_latest(paths: list[Path] | None) -> list[Path]:
    if not paths:
        paths = [latest()]
        say(f"Reading {paths[0]}")
    return paths


def gather(paths: list[Path], request: Request) -> Gathered:
    plans, unreadable = _plans(paths)
    options = replace(request.options, settings=_settings(request, plans), campaigns=_campaigns(plans))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", analysis.ResultsWarning)
        rows = labelled(load_for_tables(paths, request.timeout, request.columns))
    found = [Problem("reading", str(warning.message)) for warning in caught] + unreadable
    found += _unfinished(plans, rows)
    warn_of_unknown_names(rows, options.settings)
    rows, options = with_settings(analysis.where(of_classes(rows, request.classes), *request.where), options)
    if request.timeout is not None and options.metric not in (None, *TIMES, "objective"):
        cause = f"a run that --timeout cuts short has no {options.metric} any more, so Table 5 and sweeps rank it last"
        found.append(Problem("missing", cause))
    for key in request.options.against or ():
        check_key(rows, key)
    found += analysis.problems(rows, metric=options.metric, baselines=options.baselines, tolerance=options.tolerance)
    return Gathered(rows, options, sorted(found, key=lambda problem: problem.kind != "contradiction"))


def _plans(paths: list[Path]) -> tuple[dict[Path, Plan], list[Problem]]:
    plans, unreadable = {}, []
    for folder in (path for path in paths if (path / PLAN).is_file()):
        try:
            plans[folder] = Plan.read(folder / PLAN)
        except HarnessError as error:
            unreadable.append(Problem("missing", str(error)))
    return plans, unreadable


def _settings(request: Request, plans: dict[Path, Plan]) -> Settings:
    settings = Settings.of(*report_table(request.settings, plans.values()))
    return replace(settings, page=Settings.of({"page": request.page}, "--").page) if request.page else settings


def _campaigns(plans: dict[Path, Plan]) -> pl.DataFrame:
    """`harness replay` knows the runs of a folder's last plan."""
    blank = pl.DataFrame(schema={"run_id": pl.String, "folder": pl.String})
    return pl.concat([blank, *(plan.runs.select("run_id", folder=pl.lit(str(path))) for path, plan in plans.items())])


def of_classes(frame: pl.DataFrame, classes: Sequence[str]) -> pl.DataFrame:
    for name in classes:
        if name not in frame["class"]:
            raise HarnessError(f"--class: no instance has the class {name!r}{did_you_mean(name, set(frame['class']))}")
    return frame.filter(pl.col("class").is_in(classes)) if classes else frame


def _unfinished(plans: dict[Path, Plan], rows: pl.DataFrame) -> Iterator[Problem]:
    for folder, plan in plans.items():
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
