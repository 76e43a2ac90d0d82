"""Slurm's own commands. None needs accounting, which many sites do without."""

import math
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from harness._common.errors import HarnessError
from harness._slurm import times
from harness._slurm.environment import for_queries

CLUSTER = "slurm/cluster"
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


def run(
    *command: str, environment: dict[str, str] | None = None, timeout: float = 120, clusters: str | None = None
) -> str:
    """The command's output. Its refusal is passed on in its own words."""
    try:
        done = subprocess.run(
            [command[0], f"--clusters={clusters}", *command[1:]] if clusters else command,
            env=for_queries() if environment is None else environment,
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
    return re.sub(r"(?m)^CLUSTER: .*\n", "", done.stdout) if clusters else done.stdout


class JobState(NamedTuple):
    state: str
    reason: str
    time_left: str
    tasks: tuple[tuple[str, int], ...] = ()  # how many of an array's are in each state, if it has several

    @property
    def has_ended(self) -> bool:
        return self.state in _ENDED


def cluster_of(folder: Path) -> str | None:
    """Where the folder's latest job went, if that was not simply this machine's cluster."""
    file = folder / CLUSTER
    return (file.read_text(errors="replace").strip() or None) if file.is_file() else None


def job_state(job: str, folder: Path) -> JobState | None:
    """None once Slurm has forgotten the job. The folder tells it from a later job with the same number.

    An array is in the state of its most active task.
    """
    try:
        options = "--noheader", "--states=all", "--array", f"--jobs={job}", "--format=%T|%r|%L|%Z"
        lines = run("squeue", *options, clusters=cluster_of(folder)).splitlines()
    except HarnessError as error:
        if "Invalid job id" in str(error):
            return None
        raise
    rows = [fields for line in lines if len(fields := line.split("|", 3)) == 4]
    own = {path for path in {row[3] for row in rows} if Path(path).resolve() == folder.resolve()}
    states = [JobState(state, reason, time_left) for state, reason, time_left, path in rows if path in own]
    if len(states) < 2:
        return next(iter(states), None)
    states.sort(key=lambda one: (one.has_ended, one.state != "RUNNING", one.state))
    return states[0]._replace(tasks=tuple(Counter(one.state for one in states).items()))


class Partition(NamedTuple):
    """With what its smallest node has."""

    name: str
    cores: int
    memory_mb: int
    time_limit: str
    default: bool = False

    @property
    def seconds(self) -> float:
        try:
            return times.seconds(self.time_limit)
        except ValueError:
            return math.inf


def cpus_per_core(threads: str, *layout: str) -> int:
    """`layout` is a node's CPUs, sockets and cores on each. A site may count a core with several threads as one CPU."""
    return 1 if len(layout) == 3 and int(layout[0]) == int(layout[1]) * int(layout[2]) else int(threads)
