"""The login node's part: check, freeze, and hand over to sbatch. It starts no Ray."""

import os
import shlex
import time
from pathlib import Path

from harness._common.console import say
from harness._common.errors import HarnessError
from harness._slurm import commands, record
from harness._slurm.allocation import allocate
from harness._slurm.profile import Profile
from harness._slurm.script import batch_script
from harness._store import resume
from harness._store.claim import Claim
from harness._store.files import PLAN, write_whole
from harness._store.resume import Redo
from harness._store.store import Store
from harness._suite.plan import Plan
from harness._suite.programs import freeze

# In sbatch's environment, each of these would override its directive.
_OVERRIDES = {
    "SBATCH_TIMELIMIT": "time",
    "SBATCH_MEM_PER_NODE": "mem",
    "SBATCH_SIGNAL": "signal",
    "SBATCH_OUTPUT": "output",
    "SBATCH_ERROR": "output",
    **{f"SBATCH_{name.upper()}": name for name in ("account", "qos", "constraint", "partition")},
}


def submit(plan: Plan, folder: Path, profile: Profile, redo: Redo, *, dry_run: bool) -> str | None:
    """Returns the job's number, or None if nothing was submitted."""
    folder = folder.absolute()
    standing = resume.standing(plan, resume.peek(folder), redo)
    resume.announce(folder, standing)
    if standing.left.is_empty():
        if not dry_run:
            with Claim(folder):
                resume.tidy(Store(folder), plan)
                plan.write(folder / PLAN)
        return None
    partition = commands.partition(profile.partition or os.environ.get("SBATCH_PARTITION"))
    allocation = allocate(profile, partition, standing.left)
    script = batch_script(plan, folder, allocation, profile)
    say(f"Allocation: {allocation}.")
    if dry_run:
        print(script, end="")
        return None
    with Claim(folder):
        if active := record.active_job(folder):
            raise HarnessError(
                f"{folder} already has Slurm job {active[0]} ({active[1].state}); `harness cancel` ends it"
            )
        freeze(plan.programs, folder)
        record.Submission(record.installed_code(), profile.max_requeues, redo.failed_before, redo.stale).write(folder)
        for name, content in ((record.FROZEN_PLAN, plan.to_json()), (record.SCRIPT, script)):
            write_whole(folder / name, content.encode())
        answer = commands.run("sbatch", "--parsable", str(folder / record.SCRIPT), environment=_environment(script))
        job = answer.strip().splitlines()[-1].partition(";")[0]
        record.write_job(folder, job)
        plan.write(folder / PLAN)
    print(f"Submitted batch job {job}", flush=True)
    say(f"Follow it with: harness status {shlex.quote(str(folder))}")
    return job


def _environment(script: str) -> dict[str, str]:
    """Without what would override the script, or leak into the job from an allocation that the user is in."""
    return {
        name: value
        for name, value in os.environ.items()
        if not (name in _OVERRIDES and f"#SBATCH --{_OVERRIDES[name]}=" in script)
        and not (name.startswith("SLURM_") and "SLURM_JOB_ID" in os.environ and not name.startswith("SLURM_CONF"))
    }


def wait(folder: Path) -> None:
    """Return when the folder's job has ended for good."""
    seen, pause = None, 1.0
    while True:
        try:
            active = record.active_job(folder)
        except HarnessError as error:  # a busy controller is no reason to give up
            say(error)
        else:
            if not active:
                return
            if active[1].state != seen:
                seen, pause = active[1].state, 1.0
                say(f"Job {active[0]} is {seen}.")
        time.sleep(pause)
        pause = min(30, 1.05 * pause)
