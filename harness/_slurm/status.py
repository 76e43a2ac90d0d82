"""What `harness status` prints, for a Slurm job and for a local campaign alike."""

import re
from pathlib import Path
from typing import Any

from harness._common.console import duration
from harness._common.errors import HarnessError
from harness._common.files import PLAN
from harness._slurm import commands, pending, record
from harness._store import claim, resume, stock
from harness._suite.plan import Plan

_LOG_TAIL = 2**20


def completion_of(folder: Path) -> resume.Completion:
    plan = Plan.read(folder / PLAN)
    return resume.completion(plan, stock.peek(folder, plan), resume.Redo())


def status(folder: Path) -> str:
    driver, plan = claim.holder(folder), Plan.read(folder / PLAN)
    stored = stock.peek(folder, plan)
    counts = resume.completion(plan, stored, resume.Redo())
    left = len(counts.left)
    old, about_them = resume.outdated(plan, stored) if left else (0, "")
    lines = {
        "results": str(folder),
        "state": f"running as {claim.describe(driver)}" if driver else "not running" if left else "finished",
        "job": _job(folder),
        "runs": f"{counts.done:,} done, {left:,} left, {counts.failures:,} failed, {counts.timeouts:,} timeouts",
        "outdated": about_them if old else None,
        "time left": _time_left(driver) if left else None,
        "last error": _last_error(folder / record.LOG),
    }
    return "\n".join(f"{name + ':':<12}{text}" for name, text in lines.items() if text)


def _job(folder: Path) -> str | None:
    job = record.latest_job(folder)
    if not job:
        return None
    try:
        state = commands.job_state(job, folder)
    except HarnessError as error:
        return f"{job}, state unknown ({' '.join(str(error).split())})"
    if not state:
        return f"{job} has left the queue"
    detail = f", with {state.time_left} left of its time" if state.state == "RUNNING" else pending.why(state)
    return f"{job} {state.state}{detail}"


def _time_left(driver: dict[str, Any] | None) -> str | None:
    if not driver:
        return None
    seconds = driver.get("seconds_left")
    return "not known until a run has finished" if seconds is None else f"about {duration(seconds)} at the pace so far"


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
