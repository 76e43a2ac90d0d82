"""How far a campaign is, as a Slurm job, an array or a local process."""

import re
import time
from dataclasses import dataclass
from pathlib import Path

from analysis.tables import counted
from harness._common.console import duration, visible
from harness._common.errors import HarnessError
from harness._common.files import PLAN
from harness._slurm import commands, pending, record
from harness._store import claim, crew, resume, shares, stock
from harness._suite.plan import Plan

_LOG_TAIL = 2**20
_MOST_LOGS = 100


@dataclass(frozen=True)
class Status:
    done: int
    left: int
    failed: int
    timeouts: int
    running: bool
    job: str | None
    text: str

    def __repr__(self) -> str:
        return self.text


def completion_of(folder: Path, *, as_submitted: bool = False) -> resume.Completion:
    """`as_submitted` counts as left what the latest job was to make again, too."""
    plan = Plan.read(folder / PLAN)
    return resume.completion(plan, stock.peek(folder, plan), _redo(folder, as_submitted))


def _redo(folder: Path, as_submitted: bool) -> resume.Redo:
    return record.Submission.read(folder).redo if as_submitted else resume.Redo()


def status(folder: Path) -> Status:
    driver, plan, job = claim.holder(folder), Plan.read(folder / PLAN), record.latest_job(folder)
    members = [one for one in crew.records(folder).values() if abs(time.time() - one["beat"]) < crew.SILENCE_S]
    stored = stock.peek(folder, plan)
    counts = resume.completion(plan, stored, _redo(folder, bool(members and job)))
    left, pace = len(counts.left), sum(one["pace"] for one in members)
    old, about_them = resume.outdated(plan, stored) if left else (0, "")
    runner = claim.describe(driver) if driver else members and counted(len(members), "task")
    seconds = driver.get("seconds_left") if driver else left / pace if pace else None
    lines = {
        "results": str(folder),
        "state": f"running as {runner}" if runner else "not running" if left else "finished",
        "job": job and _job(job, folder),
        "runs": f"{counts.done:,} done, {left:,} left, {counts.failures:,} failed, {counts.timeouts:,} timeouts",
        "outdated": about_them if old else None,
        "time left": _time_left(seconds) if left and runner else None,
        "last error": _last_error_of(job, folder),
    }
    text = "\n".join(f"{name + ':':<12}{text}" for name, text in lines.items() if text)
    return Status(counts.done, left, counts.failures, counts.timeouts, bool(runner), job, visible(text))


def _job(job: str, folder: Path) -> str:
    try:
        state = commands.job_state(job, folder)
    except HarnessError as error:
        return f"{job}, state unknown ({' '.join(str(error).split())})"
    if not state:
        return f"{job} has left the queue"
    if state.tasks:
        return f"{job}, with {pending.tasks_of(state)}"
    detail = f", with {state.time_left} left of its time" if state.state == "RUNNING" else pending.why(state)
    return f"{job} {state.state}{detail}"


def _time_left(seconds: float | None) -> str:
    return "not known until a run has finished" if seconds is None else f"about {duration(seconds)} at the pace so far"


def _last_error_of(job: str | None, folder: Path) -> str | None:
    """Of an array, that of the task which failed last, unless the others finished the campaign."""
    logs = sorted(folder.glob(record.TASK_LOG.format(job=job, task="*")), key=lambda log: -log.stat().st_mtime)
    if not logs:
        return _last_error(folder / record.LOG)
    errors = (f"{log.name}: {error}" for log in logs[:_MOST_LOGS] if (error := _last_error(log)))
    return None if shares.is_finished(folder, str(job)) else next(errors, None)


def _last_error(log: Path) -> str | None:
    """The harness's own, if there is one: Slurm follows it with errors that are only its consequences."""
    if not log.is_file():
        return None
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _LOG_TAIL))
        text = file.read().decode(errors="replace").rpartition(record.START)[2]
    own = re.findall(r"^error: .*(?:\n  .*)*", text, re.MULTILINE)
    if own and own[-1].startswith("error: the Ray head"):  # its node has given the cause
        own = [error for error in own if error.startswith("error: Ray failed")] or own
    errors = own or re.findall(r"^.*(?:[Ee]rror:|No such file|command not found).*", text, re.MULTILINE)
    return " ".join(errors[-1].removeprefix("error: ").split()) if errors else None
