"""`summarize` and `report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from harness._common.errors import HarnessError


class Format(StrEnum):
    text = "text"
    markdown = "markdown"
    latex = "latex"
    csv = "csv"


Results = Annotated[
    list[Path] | None, Argument(metavar="[RESULTS]...", help="Folders, Arrow, CSV, TSV or ARFF. [default: the latest]")
]
Baselines = Annotated[
    list[str] | None, Option(metavar="H", help="Compare with this; may repeat. [default: AC, maxRPC]")
]
Tolerance = Annotated[float, Option(min=0, metavar="SHARE", help="Count differences up to this share as ties.")]
Timeout = Annotated[float | None, Option(min=0, metavar="S", help="Count runs as if this had been their limit.")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column", metavar="OURS=THEIRS", help="What a table of times calls a column, as in cpu_s=secs; may repeat."
    ),
]


Classes = Annotated[list[str] | None, Option("--class", metavar="NAME", help="Only this class; may repeat.")]
Measure = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="What to compare: cpu_s, nodes, whole_s or any statistic. [default: cpu_s; with other solvers, whole_s]",
    ),
]
Against = Annotated[
    list[str] | None,
    Option(metavar="KEY", help="Sweep over this tag or parameter; may repeat. [default: numeric ones that vary]"),
]
By = Annotated[list[str] | None, Option(metavar="KEY", help="Show each value of this key on its own; may repeat.")]
Where = Annotated[
    list[str] | None,
    Option(metavar="KEY=VALUE", help="Only these runs. Also !=, <, <=, >, >= and KEY=A,B; may repeat."),
]
Settings = Annotated[
    Path | None,
    Option(metavar="FILE", help="Labels, order, columns and page, as TOML. [default: the suite's [report]]"),
]
Page = Annotated[
    str | None,
    Option(metavar="NAME", help="What LaTeX and figures fit: article, lncs, lipics, two-column, or a width like 12cm."),
]


def mapped(columns: list[str] | None) -> dict[str, str]:
    names = {}
    for text in columns or ():
        ours, sign, theirs = (part.strip() for part in text.partition("="))
        if not (ours and sign):
            raise HarnessError(f"--column: write our name, = and the file's, as in cpu_s=secs, and not {text!r}")
        if ours in names:
            raise HarnessError(f"--column: {ours} is given twice")
        names[ours] = theirs
    return names


def summarize(
    results: Results = None,
    table: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="table5, ranking, families, instances, unsolved, sweep, strong, l, activity or clusters. "
            "[default: table5, or without a baseline the ranking]",
        ),
    ] = None,
    against: Against = None,
    metric: Measure = None,
    baseline: Baselines = None,
    format: Annotated[Format, Option(help="How to print the tables.")] = Format.text,
    classes: Classes = None,
    where: Where = None,
    by: By = None,
    by_class: Annotated[bool, Option("--by-class", help="A table for each class.")] = False,
    tie_tolerance: Tolerance = 0.0,
    timeout: Timeout = None,
    columns: Columns = None,
    settings: Settings = None,
    page: Page = None,
) -> None:
    """Print Table 5, or another table. Exits with 1 if results contradict each other."""
    from analysis.tables import Options
    from harness._printing.gather import Request, named_or_latest
    from harness._printing.summary import print_summary

    options, keys = Options(metric, baseline, tie_tolerance, against), ["class"] * by_class + (by or [])
    request = Request(
        options, format.value, timeout, table, classes or (), keys, where or (), mapped(columns), settings, page
    )
    if not print_summary(named_or_latest(results), request):
        raise Exit(1)


def report(
    results: Results = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write. [default: RESULTS/report]")] = None,
    against: Against = None,
    metric: Measure = None,
    baseline: Baselines = None,
    classes: Classes = None,
    where: Where = None,
    by: By = None,
    tie_tolerance: Tolerance = 0.0,
    timeout: Timeout = None,
    columns: Columns = None,
    settings: Settings = None,
    page: Page = None,
) -> None:
    """Write an offline HTML page, with its figures as PDF and SVG and its tables as LaTeX and CSV."""
    from analysis.tables import Options
    from harness._printing.gather import Request, named_or_latest
    from harness._printing.report import print_report

    paths, options = named_or_latest(results), Options(metric, baseline, tie_tolerance, against)
    request = Request(
        options, "text", timeout, None, classes or (), by or (), where or (), mapped(columns), settings, page
    )
    folder = out or (paths[0] / "report" if paths[0].is_dir() else Path("report"))
    if not print_report(paths, folder, request):
        raise Exit(1)
