"""`output` and `replay`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

Results = Annotated[Path | None, Argument(metavar="[RESULTS]", help="A folder. [default: the latest]")]


def output(
    results: Results = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="Only this instance; * is a wildcard.")] = None,
    solver: Annotated[str | None, Option(metavar="NAME", help="A solver, or a row of a table: 'mine(a=1)'.")] = None,
    seed: Annotated[str | None, Option(metavar="N", help="Only this seed.")] = None,
    run: Annotated[str | None, Option(metavar="ID", help="Only the run with this run_id.")] = None,
) -> None:
    """Show other solvers' runs: the id, the command, the verdict and what was printed."""
    from harness._printing.output import print_output
    from harness._store.latest import latest

    wanted = {"instance": instance, "solver": solver, "seed": seed, "run": run}
    print_output(results or latest(), {flag: pattern for flag, pattern in wanted.items() if pattern is not None})


def replay(
    run_id: Annotated[
        str, Argument(metavar="RUN_ID", help="As `harness output` shows it, or a part that only it has.")
    ],
    results: Results = None,
) -> None:
    """Print the command of one run, and run it again in the foreground. Stores nothing."""
    from harness._execute.replay import replay
    from harness._store.latest import latest

    raise Exit(replay(run_id, results or latest()))
