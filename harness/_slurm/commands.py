"""Slurm's own commands. None needs accounting, which many sites do without."""

import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from harness._common.errors import HarnessError

_ENDED = (
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
)


def require_slurm() -> None:
    if not shutil.which("sbatch"):
        raise HarnessError(
            "there is no sbatch on this machine. Use a Slurm login node, or run here with `harness local`."
        )


def run(*command: str, environment: dict[str, str] | None = None, timeout: float = 120) -> str:
    """The command's output. Its refusal is passed on in its own words."""
    try:
        done = subprocess.run(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=timeout,
        )
    except FileNotFoundError:
        raise HarnessError(f"there is no {command[0]} on this machine") from None
    except subprocess.TimeoutExpired:
        raise HarnessError(f"{command[0]} gave no answer within {timeout:g} s") from None
    if done.returncode:
        raise HarnessError("\n  ".join([f"{command[0]} said:", *(done.stderr or done.stdout).strip().splitlines()]))
    return done.stdout


class JobState(NamedTuple):
    state: str
    reason: str
    time_left: str

    @property
    def has_ended(self) -> bool:
        return self.state in _ENDED


def job_state(job: str, folder: Path) -> JobState | None:
    """None once Slurm has forgotten the job. The folder tells it from a later job with the same number."""
    try:
        line = run("squeue", "--noheader", "--states=all", f"--jobs={job}", "--format=%T|%r|%L|%Z").rstrip("\n")
    except HarnessError as error:
        if "Invalid job id" in str(error):
            return None
        raise
    fields = line.split("|", 3)
    return JobState(*fields[:3]) if len(fields) == 4 and Path(fields[3]).resolve() == folder.resolve() else None


class Partition(NamedTuple):
    """With what its smallest node has."""

    name: str
    cores: int
    memory_mb: int
    time_limit: str


def partition(wanted: str | None) -> Partition | None:
    """The wanted partition, or the default one. None if Slurm does not say; sbatch then has the last word."""
    try:
        lines = run("sinfo", "--noheader", "--Node", "--exact", "--format=%P|%c|%Z|%m|%l").splitlines()
        nodes = [
            (name, int(cpus) // int(threads), int(memory), limit)
            for name, cpus, threads, memory, limit in (line.strip().split("|") for line in lines)
        ]
    except (HarnessError, ValueError, ZeroDivisionError):
        return None
    name = (
        wanted.split(",")[0]
        if wanted
        else next((n[0] for n in nodes if n[0].endswith("*")), nodes[0][0] if nodes else "")
    )
    own = [node for node in nodes if node[0].rstrip("*") == name.rstrip("*")]
    if not own:
        return None
    return Partition(name.rstrip("*"), max(1, min(node[1] for node in own)), min(node[2] for node in own), own[0][3])
