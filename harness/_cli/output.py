"""`output`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def output(
    results: Annotated[Path | None, Argument(metavar="[RESULTS]", help="A folder. [default: the latest]")] = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="Only this instance; * is a wildcard.")] = None,
    solver: Annotated[str | None, Option(metavar="NAME", help="A solver, or a row of a table: 'mine(a=1)'.")] = None,
    seed: Annotated[str | None, Option(metavar="N", help="Only this seed.")] = None,
    run: Annotated[str | None, Option(metavar="ID", help="Only the run with this run_id.")] = None,
) -> None:
    """Show what other solvers printed in their runs."""
    from harness._printing.output import print_output
    from harness._store.latest import latest

    wanted = {"instance": instance, "solver": solver, "seed": seed, "run": run}
    print_output(results or latest(), {flag: pattern for flag, pattern in wanted.items() if pattern is not None})
