"""What our solver costs as a process before it reads anything, for comparing it with other solvers."""

import resource
import subprocess
import sys
from functools import cache

from harness._execute.inputs import scratch
from solver._api.models import generated, written

SMALLEST = "hanoi", {"disks": 1}


@cache
def own_start_up_s() -> float:
    """The CPU time of `harness solve` on next to nothing. Its kernel must be compiled already."""
    with scratch() as folder:
        (folder / "smallest.xml").write_text(written(generated(*SMALLEST)).text)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-P", "-m", "harness", "solve", str(folder / "smallest.xml")]
        subprocess.run(command, check=True, capture_output=True)
        return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
