"""The login node's part: check, freeze, and hand over to sbatch. It starts no Ray."""

import re
import shlex
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness._common.console import say
from harness._common.errors import HarnessError
from harness._common.files import PLAN, write_whole
from harness._slurm import commands, limits, partitions, pending, record, trial
from harness._slurm.allocation import allocate
from harness._slurm.environment import for_sbatch
from harness._slurm.profile import Profile
from harness._slurm.script import batch_script
from harness._store import crew, resume, shares, stock
from harness._store.claim import Claim
from harness._store.resume import Redo
from harness._store.store import Store
from harness._suite.plan import Plan
from harness._suite.programs import freeze


def submit(plan: Plan, folder: Path, profile: Profile, redo: Redo, *, dry_run: bool = False) -> str | None:
    """Returns the job's number, or None if nothing was submitted."""
    folder = folder.absolute()
    completion = resume.completion(plan, stock.peek(folder, plan), redo)
    resume.announce(folder, completion)
    if completion.left.is_empty():
        if not dry_run:
            with Claim(folder):
                crew.require_none(folder)
                stock.tidy(store := Store(folder), plan)
                store.merge()
                plan.write(folder / PLAN)
        return None
    offered = partitions.listed(profile.clusters)
    partition = partitions.expected(profile.partition, profile.clusters, offered)
    allowed = limits.read(profile, partition.name if partition else profile.partition)
    allocation = allocate(profile, partition, completion.left, offered, allowed)
    script = batch_script(plan, folder, allocation, profile)
    say(f"Allocation: {allocation}.")
    if dry_run:
        if shutil.which("sbatch"):
            trial.check(script, refuse=False)
        print(script, end="")
        return None
    with Claim(folder):
        if active := record.active_job(folder):
            raise HarnessError(
                f"{folder} already has Slurm job {active[0]} ({active[1].state}); `harness cancel` ends it"
            )
        crew.require_none(folder)
        with _naming(offered):
            trial.check(script, refuse=True)
        if allocation.array:  # its tasks only add files, so the old ones are put in order now
            left = resume.completion(plan, stock.tidy(Store(folder), plan), redo).left
            shares.deal(folder, shares.dealt(left, allocation.array.tasks))
        freeze(plan.peers, folder)
        asked = profile.max_requeues, redo.failed_before, redo.stale, bool(allocation.array)
        record.Submission(record.installed_code(), *asked).write(folder)
        for name, content in ((record.FROZEN_PLAN, plan.to_json()), (record.SCRIPT, script)):
            write_whole(folder / name, content.encode())
        with _naming(offered):
            answer = commands.run("sbatch", "--parsable", str(folder / record.SCRIPT), environment=for_sbatch(script))
        job, cluster = _job_in(answer)
        write_whole(folder / commands.CLUSTER, (cluster or profile.clusters or "").encode())
        record.write_job(folder, job)
        plan.write(folder / PLAN)
    print(f"Submitted batch job {job}{f' on cluster {cluster}' if cluster else ''}", flush=True)
    with suppress(HarnessError):  # the job is in the queue, whatever squeue does now
        if (state := commands.job_state(job, folder)) and (why := pending.why(state)):
            say(f"It is waiting{why}.")
    say(f"Follow it with: harness status {shlex.quote(str(folder))}")
    return job


@contextmanager
def _naming(offered: list[commands.Partition]) -> Iterator[None]:
    """Adds the choices to a refusal that is about the partition, and the remedy to one about the number of jobs."""
    try:
        yield
    except HarnessError as error:
        if re.search(r"array specification|(Max|Grp)Submit", str(error)):
            raise HarnessError(f"{error}\n  Lower --array, or wait for your other jobs to end.") from None
        if not offered or "partition" not in str(error).lower():
            raise
        choices = ", ".join(f"{each.name} ({each.time_limit})" for each in offered)
        raise HarnessError(f"{error}\n  --partition chooses among these, shown with their limits: {choices}") from None


def _job_in(answer: str) -> tuple[str, str]:
    """The job's number and cluster, among whatever else the site has sbatch print."""
    found: list[tuple[str, str]] = re.findall(
        r"^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$", answer, re.MULTILINE
    )
    if not found:
        raise HarnessError(f"sbatch gave no job number, but {answer.strip()!r}; see squeue before you submit again")
    return found[-1]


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
            job, state = active
            how = f"has {pending.tasks_of(state)}" if state.tasks else f"is {state.state}{pending.why(state)}"
            if (news := f"Job {job} {how}.") != seen:
                seen, pause = news, 1.0
                say(news)
        time.sleep(pause)
        pause = min(30, 1.05 * pause)
