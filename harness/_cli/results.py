"""`summarize` and `report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option


class Metric(StrEnum):
    cpu_s = "cpu_s"
    nodes = "nodes"
    whole_s = "whole_s"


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


Classes = Annotated[list[str] | None, Option("--class", metavar="NAME", help="Only this class; may repeat.")]
Measure = Annotated[Metric, Option(help="What to compare.")]


def summarize(
    results: Results = None,
    table: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="table5, ranking, instances, strong, l, activity or clusters. "
            "[default: table5, or without a baseline the ranking]",
        ),
    ] = None,
    metric: Measure = Metric.cpu_s,
    baseline: Baselines = None,
    format: Annotated[Format, Option(help="How to print the tables.")] = Format.text,
    classes: Classes = None,
    by_class: Annotated[bool, Option("--by-class", help="A table for each class.")] = False,
    tie_tolerance: Tolerance = 0.0,
    timeout: Timeout = None,
) -> None:
    """Print Table 5, or another table. Exits with 1 if results contradict each other."""
    from analysis.tables import Options
    from harness._report.summary import Request, named_or_latest, print_summary

    request = Request(
        Options(metric.value, baseline, tie_tolerance), format.value, timeout, table, classes or (), by_class
    )
    if not print_summary(named_or_latest(results), request):
        raise Exit(1)


def report(
    results: Results = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write. [default: RESULTS/report]")] = None,
    metric: Measure = Metric.cpu_s,
    baseline: Baselines = None,
    classes: Classes = None,
    tie_tolerance: Tolerance = 0.0,
    timeout: Timeout = None,
) -> None:
    """Write an offline HTML page, with its figures as PDF and SVG and its tables as LaTeX and CSV."""
    from dataclasses import asdict

    import analysis
    from analysis.tables import Options
    from harness._common.console import say
    from harness._report.summary import Request, gather, named_or_latest

    paths, options = named_or_latest(results), Options(metric.value, baseline, tie_tolerance)
    rows, problems = gather(paths, Request(options, timeout=timeout, classes=classes or ()))
    traces = analysis.load_traces(*paths)
    if classes and len(traces):
        traces = traces.filter(traces["class"].is_in(classes))
    folder = out or (paths[0] / "report" if paths[0].is_dir() else Path("report"))
    print(analysis.write_report(rows, folder, **asdict(options), traces=traces, known_problems=problems))
    if contradictions := [message for kind, message in problems if kind == "contradiction"]:
        say("\n".join(f"CONTRADICTION: {message}" for message in contradictions))
        raise Exit(1)
