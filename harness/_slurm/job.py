"""The driver inside a job: python -m harness._slurm.job RESULTS ADDRESS SCRATCH WARNED NODE=PID..."""

import os
import re
import signal
import sys
import time
from pathlib import Path

from harness._cluster.node import TOKEN_VARIABLE
from harness._common.console import report_errors, say
from harness._common.errors import HarnessError
from harness._report.summary import print_summary
from harness._run.driver import Campaign
from harness._run.signals import Signals, Stopped
from harness._slurm import commands, record
from harness._slurm.nodes import Nodes
from harness._store.resume import Redo
from harness._suite.plan import Plan


def main(results: str, address: str, scratch: str, warned: str, *steps: str) -> int:
    folder, job = Path(results), os.environ["SLURM_JOB_ID"]
    os.environ.pop(TOKEN_VARIABLE)
    nodes = Nodes({name: int(process) for name, _, process in (step.rpartition("=") for step in steps)})
    requeues = int(os.environ.get("SLURM_RESTART_COUNT", 0))
    say(f"{record.START} {job} at {time.strftime('%Y-%m-%d %H:%M:%S')}, after {requeues} requeues")
    campaign, stopped_by = None, None
    signals = Signals()
    try:
        submission = record.Submission.read(folder)
        if submission.code != record.installed_code():
            raise HarnessError(
                f"the installed code has changed since the job was submitted, from {submission.code} to "
                f"{record.installed_code()}. Nothing was run with it; submit again to go on with the new code."
            )
        redo = Redo(submission.failed_before, submission.stale)
        campaign = Campaign(Plan.read(folder / record.FROZEN_PLAN), folder, redo, signals)
        if warned == "yes":
            raise Stopped(signal.SIGUSR1)
        standing = campaign.run(lambda: nodes.cluster(address, Path(scratch)))
    except Stopped as stop:
        stopped_by = stop.number
        say(f"Stopped by {stop}. Finished runs are saved; those cut off will be run again.")
    finally:
        signals.disarm()
        nodes.dismiss(job)
    if stopped_by is None:
        say("The campaign is complete.")
        return 0 if print_summary([folder]) and standing.failures < standing.done else 1
    return _after_stop(job, folder, stopped_by, requeues, bool(campaign and campaign.recorded))


def _after_stop(job: str, folder: Path, number: int, requeues: int, progressed: bool) -> int:
    """Requeue at the time limit and on preemption, but never a job that somebody has cancelled."""
    facts = dict(re.findall(r"\b(JobState|PreemptTime)=(\S+)", commands.run("scontrol", "show", "job", job)))
    if facts.get("JobState") != "RUNNING":
        return 128 + number  # Slurm has already ended it, or requeued it
    if number == signal.SIGINT:
        commands.run("scancel", job)
        return _await_the_end()
    if not progressed and facts.get("PreemptTime", "None") == "None":
        raise HarnessError("this job made no progress, so it is not requeued; submit again with a longer --time")
    if requeues >= (most := record.Submission.read(folder).max_requeues):
        raise HarnessError(f"the job has reached its limit of {most} requeues; submit again to go on")
    say("Requeueing.")
    commands.run("scontrol", "requeue", job)
    return _await_the_end()


def _await_the_end() -> int:
    """Exiting first would race with Slurm for the job's final state."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    time.sleep(30)
    return 0


if __name__ == "__main__":
    with report_errors():
        sys.exit(main(*sys.argv[1:]))
