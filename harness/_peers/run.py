"""One run of another solver, and our own start-up cost for comparing with it."""

import json
import math
import os
import resource
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from harness._peers import answers
from harness._peers.definitions import filled
from harness._peers.status import broke_down, without_an_answer
from harness._peers.supervisor import Ending
from solver import Network
from solver.instances import WrongSolutionError, as_xcsp3

SMALLEST = "hanoi", {"disks": 1}  # what our start-up is measured on


def run_peer(network: Network, run: dict[str, Any]) -> dict[str, Any]:
    timeout = run["timeout"]
    # The node's scratch folder is removed even if this worker is killed.
    with tempfile.TemporaryDirectory(prefix="peer-", dir=os.environ.get("RAY_TMPDIR")) as folder:
        instance = Path(folder) / "instance.xml"
        instance.write_text(as_xcsp3(network))
        limits = [str(timeout), str(2 * timeout + 10), str(run["memory"] or "inf")]
        command = [
            sys.executable,
            "-P",
            "-m",
            "harness._peers.supervisor",
            *limits,
            *filled(json.loads(run["command"]), instance, run["seed"], timeout),
        ]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            command, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        ) as supervisor:
            assert supervisor.stdout is not None and supervisor.stderr is not None
            report, complaint = supervisor.stdout.read(), supervisor.stderr.read()
    if not report:
        return {"status": "ERROR", "error": complaint.decode(errors="replace").strip()[-500:]}
    ending = Ending(*json.loads(report))
    row = {
        "cpu_s": ending.cpu_s,
        "whole_s": ending.cpu_s,
        "wall_s": ending.wall_s,
        "waited_s": max(0, ending.wall_s - ending.cpu_s),
        "peak_memory_mb": ending.peak_mb,
        "output": ending.stdout + (f"\n[standard error]\n{ending.stderr}" if ending.stderr else ""),
        "nodes": answers.nodes(ending.answer),
    }
    if ending.peak_mb > (run["memory"] or math.inf):
        ending = ending._replace(limit="MEMOUT")
    return row | _status(ending, network, timeout)


def _status(ending: Ending, network: Network, timeout: float) -> dict[str, Any]:
    try:
        answer = None if ending.limit else answers.verdict(ending.answer, network)
    except (WrongSolutionError, OverflowError) as error:
        return {"status": "ERROR", "error": f"wrong solution: {error}"}
    if not answer or (broke_down(ending) and not answer.get("checked")):
        return without_an_answer(ending, timeout)
    return {"status": "TIMEOUT"} if ending.cpu_s > timeout else answer


@cache
def own_start_up_s() -> float:
    """The CPU time for a new process to import the solver and load a kernel, which must be compiled already."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    script = f"import solver; solver.solve(solver.generate({SMALLEST[0]!r}, **{SMALLEST[1]}))"
    subprocess.run([sys.executable, "-P", "-c", script], check=True, capture_output=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
