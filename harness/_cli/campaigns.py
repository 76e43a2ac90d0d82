"""`local` and `plan`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import harness
from harness._cli import options
from harness._common.console import say


def local(
    suite: options.Suite = Path("quick"),
    out: options.Out = None,
    jobs: Annotated[
        int | None, Option(min=1, metavar="N", help="Runs at once. [default: one per physical core]")
    ] = None,
    instances: options.Instances = None,
    address: Annotated[str | None, Option(metavar="HOST:PORT", help="Use a Ray cluster that is already up.")] = None,
    mirror: options.Mirror = None,
    retry_failed: options.RetryFailed = False,
    rerun_stale: options.RerunStale = False,
) -> None:
    """Run what is missing of a suite on this machine, and print Table 5."""
    from harness._execute.signals import Signals, Stopped

    try:
        signals = Signals()
        with signals.deferred():  # an exception inside an import can come out as a traceback
            from harness._api.here import run_here
            from harness._api.suites import folder_of, planned
            from harness._printing.summary import print_summary
            from harness._store.resume import Redo
        signals.check()

        plan, folder = planned(suite, instances, fetching=True, mirror=mirror), folder_of(suite, out)
        completion = run_here(plan, folder, jobs, address, Redo.asked(failed=retry_failed, stale=rerun_stale), signals)
        sound = print_summary([folder])
    except Stopped as stop:
        say(f"Stopped by {stop}. Finished runs are saved. To resume, run:\n  {shlex.join(['harness', *sys.argv[1:]])}")
        raise Exit(128 + stop.number) from None
    raise Exit(completion.exit_code(is_sound=sound))


def plan(suite: options.Suite, instances: options.Instances = None, out: options.Out = None) -> None:
    """Show what a suite expands to and can cost, what is done, and what will run and why. Runs nothing."""
    print(harness.plan(suite, out, instances=instances))
