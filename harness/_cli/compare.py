"""`compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from harness._cli.results import Columns, Format, Page, Timeout, mapped
from harness._common.errors import HarnessError


def compare(
    before: Annotated[Path, Argument(metavar="BEFORE", help="A results folder, an Arrow file, CSV or TSV.")],
    after: Annotated[
        Path | None, Argument(metavar="[AFTER]", help="Without it, a folder is compared with its superseded rows.")
    ] = None,
    metric: Annotated[
        str | None,
        Option(metavar="NAME", help="A time, a counter or a solver's statistic. [default: the suite's clock]"),
    ] = None,
    format: Annotated[Format, Option(help="How to print the tables.")] = Format.text,
    report: Annotated[Path | None, Option(metavar="DIR", help="Also write an offline page with figures.")] = None,
    fail_above: Annotated[
        float | None,
        Option(metavar="RATIO", help="Exit with 1 if a configuration solves fewer, or is slower by more (1.1 is 10%)."),
    ] = None,
    timeout: Timeout = None,
    columns: Columns = None,
    page: Page = None,
) -> None:
    """Compare results before and after a change. Exits with 1 if answers contradict each other."""
    if fail_above is not None and not fail_above > 0:
        raise HarnessError(f"--fail-above: {fail_above:g} is not a ratio above 0; 1.1 allows 10% more time")

    import analysis
    from analysis._tables.settings import Settings
    from harness._common.console import say
    from harness._printing.comparison import print_comparison

    page = Settings.of({"page": page or "article"}, "--").page
    comparison = analysis.compare(before, after, metric=metric, timeout=timeout, columns=mapped(columns))
    passed = print_comparison(comparison, format.value, fail_above, page)
    if report:
        say(f"Wrote {analysis.write_comparison(comparison, report, page=page)}")
    if not passed:
        raise Exit(1)
