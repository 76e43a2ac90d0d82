"""Fills in the batch template. Whatever the user wrote stays text, but for a profile's set-up lines."""

import re
import shlex
import sys
from pathlib import Path

from harness._common.errors import HarnessError
from harness._common.installation import shipped
from harness._slurm import times
from harness._slurm.allocation import Allocation, warning_s
from harness._slurm.profile import Profile, plain
from harness._slurm.record import LOG, TASK_LOG
from harness._store.shares import FINISHED
from harness._suite.plan import Plan


def batch_script(plan: Plan, folder: Path, allocation: Allocation, profile: Profile) -> str:
    try:
        plain(str(folder))
    except ValueError as error:
        raise HarnessError(f"--out: {error}") from None
    array = allocation.array
    options = {
        "job-name": "harness-" + re.sub(r"[^A-Za-z0-9_.-]", "_", Path(plan.suite).stem),
        "array": array and f"0-{array.tasks - 1}" + f"%{array.at_once}" * bool(array.at_once),
        "nodes": allocation.nodes,
        "ntasks-per-node": 1,
        "cpus-per-task": None if allocation.whole_nodes else allocation.cpus,
        "threads-per-core": 1,
        "time": times.spelled(allocation.time),
        "mem": allocation.memory_mb and f"{allocation.memory_mb}M",
        "partition": allocation.partition,
        **{name: getattr(profile, name) for name in ("account", "qos", "constraint", "clusters")},
        "chdir": folder,
        "output": f"{str(folder).replace('%', '%%')}/{TASK_LOG.format(job='%A', task='%a') if array else LOG}",
        "open-mode": "append",
        "signal": f"B:USR1@{warning_s(allocation.time)}",
    }
    directives = [f"--{name}={_quoted(str(value))}" for name, value in options.items() if value is not None]
    directives += ["--requeue", "--no-kill", *["--exclusive"] * profile.exclusive]
    directives += [" ".join(map(_quoted, shlex.split(option))) for option in profile.sbatch]
    values = {
        "directives": "\n".join(f"#SBATCH {directive}" for directive in directives),
        "setup": "\n".join(profile.setup),
        "finished": shlex.quote(str(folder / FINISHED)),
        "python": shlex.quote(sys.executable),
        "results": shlex.quote(str(folder)),
        # With whole nodes, each step takes what the job was given on its node, which only Slurm knows.
        "step_cpus": "--whole --cpu-bind=none" if allocation.whole_nodes else f"--cpus-per-task={allocation.cpus}",
        "cpus": "given" if allocation.whole_nodes else str(allocation.cpus),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: values[match[1]], (shipped("slurm") / "job.sbatch").read_text())


def _quoted(text: str) -> str:
    """As sbatch splits a directive, which is not as a shell does: nothing is expanded, and a backslash escapes."""
    return text if re.fullmatch(r"[\w@%:,./=+-]+", text) else '"' + text.replace('"', '\\"') + '"'
