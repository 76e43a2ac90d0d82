"""`local` and `plan`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from harness._cli import options
from harness._common.console import say, warn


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
            from harness._cluster.local import existing_cluster, new_cluster
            from harness._execute.driver import Campaign
            from harness._machine.cores import usable_cores
            from harness._printing.summary import print_summary
            from harness._store import latest
            from harness._store.resume import Redo
            from harness._suite.plan import make_plan, suite_file
            from harness._suite.sources import Sources
        signals.check()

        planned = make_plan(suite_file(suite), Sources(instances, fetching=True, mirror=mirror))
        folder = out or latest.default_folder(suite)
        if jobs and jobs > usable_cores() and not address:
            warn(f"--jobs {jobs} exceeds the {usable_cores()} usable physical cores, which spoils the timings")
        latest.remember(folder)
        campaign = Campaign(planned, folder, Redo.asked(failed=retry_failed, stale=rerun_stale), signals)
        if address:
            completion = campaign.run(lambda: existing_cluster(address, jobs, campaign.abandon))
        else:
            completion = campaign.run(lambda: new_cluster(jobs or usable_cores(), folder, campaign.abandon))
        sound = print_summary([folder])
    except Stopped as stop:
        say(f"Stopped by {stop}. Finished runs are saved. To resume, run:\n  {shlex.join(['harness', *sys.argv[1:]])}")
        raise Exit(128 + stop.number) from None
    raise Exit(completion.exit_code(is_sound=sound))


def plan(suite: options.Suite, instances: options.Instances = None, out: options.Out = None) -> None:
    """Show what a suite expands to and can cost, what is done, and what will run and why. Runs nothing."""
    from harness._common.console import visible
    from harness._printing.left import what_is_left
    from harness._store.latest import default_folder
    from harness._suite.overview import overview
    from harness._suite.plan import make_plan, suite_file
    from harness._suite.sources import Sources

    planned, folder = make_plan(suite_file(suite), Sources(instances)), out or default_folder(suite)
    print(overview(planned))
    if out or folder.is_dir():
        print(visible(what_is_left(planned, folder)))
