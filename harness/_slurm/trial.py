"""Asks Slurm whether it would take a script, without submitting it."""

import re
import tempfile
from pathlib import Path

from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._slurm import commands
from harness._slurm.environment import for_sbatch

# The trial also fails for nodes that are only drained, and on sites that do not support it. That must stop no job.
_FINAL = re.compile(
    r"violates|invalid (account|qos|partition|feature|job array)|not permitted|can ?not be satisfied", re.I
)


def ask(script: str) -> None:
    """Raises Slurm's refusal. Passing proves little: unless a QOS has DenyOnLimit, a job over its limits passes too."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "job.sbatch")
        file.write_bytes(script.encode())
        commands.run("sbatch", "--test-only", str(file), environment=for_sbatch(script), timeout=30)


def check(script: str, *, refuse: bool) -> None:
    try:
        ask(script)
    except HarnessError as error:
        if refuse and _FINAL.search(str(error)):
            raise
        warn(f"the job may never start. In a trial with --test-only, {error}")
