"""`submit`, `status` and `cancel`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import harness
from harness._cli import options
from harness._common.console import say

Folder = Annotated[Path | None, Argument(metavar="[DIR]", help="A results folder. [default: the latest]")]


def submit(
    suite: options.Suite,
    out: options.Out = None,
    instances: options.Instances = None,
    array: Annotated[
        str | None, Option(metavar="N[%K]", help="N one-node tasks in place of one job, and at most K at a time.")
    ] = None,
    nodes: Annotated[int | None, Option(min=1, metavar="N", help="Nodes. [default: 1]")] = None,
    cpus_per_node: Annotated[
        int | None, Option(min=1, metavar="N", help="Physical cores on each; one for a run.")
    ] = None,
    time: Annotated[str | None, Option(metavar="T", help="The job's time limit, as Slurm spells it.")] = None,
    mem: Annotated[str | None, Option(metavar="M", help="Memory on each node, such as 16G.")] = None,
    partition: Annotated[str | None, Option(metavar="P", help="As for sbatch.")] = None,
    account: Annotated[str | None, Option(metavar="A", help="As for sbatch.")] = None,
    qos: Annotated[str | None, Option(metavar="Q", help="As for sbatch.")] = None,
    constraint: Annotated[str | None, Option(metavar="C", help="As for sbatch; use it to get one CPU model.")] = None,
    clusters: Annotated[str | None, Option(metavar="NAMES", help="As for sbatch, at a site with several.")] = None,
    exclusive: Annotated[bool, Option("--exclusive", help="Share no node with other jobs.")] = False,
    profile: Annotated[Path | None, Option(metavar="FILE", help="A site profile that holds these options.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Print the batch script, and submit nothing.")] = False,
    wait: Annotated[bool, Option("--wait", help="Wait for the campaign to end, and print Table 5.")] = False,
    mirror: options.Mirror = None,
    retry_failed: options.RetryFailed = False,
    rerun_stale: options.RerunStale = False,
) -> None:
    """Run what is missing of a suite as a Slurm job, which requeues itself until it is done."""
    from harness._api.suites import folder_of
    from harness._printing.summary import print_summary
    from harness._slurm.status import completion_of
    from harness._slurm.submit import wait as wait_for

    job = harness.submit(
        suite, out, profile=profile, instances=instances, mirror=mirror, dry_run=dry_run,
        retry_failed=retry_failed, rerun_stale=rerun_stale,
        array=array, nodes=nodes, cpus_per_node=cpus_per_node, time=time, mem=mem, exclusive=exclusive,
        partition=partition, account=account, qos=qos, constraint=constraint, clusters=clusters,
    )  # fmt: skip
    if wait and not dry_run:
        try:
            wait_for(folder := folder_of(suite, out))
        except KeyboardInterrupt:
            say("No longer waiting. The job goes on; `harness cancel` ends it.")
            raise Exit(130) from None
        completion = completion_of(folder, as_submitted=job is not None)
        if len(completion.left):
            say(harness.status(folder))
            raise Exit(2)
        raise Exit(completion.exit_code(is_sound=print_summary([folder])))


def status(folder: Folder = None) -> None:
    """Show how far a campaign is, on Slurm or on this machine."""
    print(harness.status(folder))


def cancel(folder: Folder = None) -> None:
    """End a campaign's job, and keep its results."""
    from harness._slurm.cancel import cancel
    from harness._store.latest import campaign_folder, latest

    print(cancel(campaign_folder(folder or latest())))
