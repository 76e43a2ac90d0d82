"""One run of another solver, and our own start-up cost for comparing with it."""

import json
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
from solver import Network
from solver._errors import WrongSolutionError
from solver._writer import as_xcsp3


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
    facts = json.loads(report)
    row = {
        "cpu_s": facts["cpu_s"],
        "whole_s": facts["cpu_s"],
        "wall_s": facts["wall_s"],
        "peak_memory_mb": facts["peak_mb"],
    }
    row |= {
        "waited_s": max(0, facts["wall_s"] - facts["cpu_s"]),
        "output": facts["output"],
        "nodes": answers.nodes(facts["answer"]),
    }
    return row | _status(facts, network, timeout)


def _status(facts: dict[str, Any], network: Network, timeout: float) -> dict[str, Any]:
    if facts["limit"] == "TIMEOUT" or facts["cpu_s"] > timeout:
        return {"status": "TIMEOUT"}
    if facts["limit"]:
        return {
            "status": facts["limit"],
            "error": f"it was killed after {facts['wall_s']:.0f} s, at {facts['peak_mb']:.0f} MB",
        }
    try:
        if verdict := answers.verdict(facts["answer"], network):
            return {"status": verdict}
    except (WrongSolutionError, OverflowError) as error:
        return {"status": "ERROR", "error": f"wrong solution: {error}"}
    if facts["wall_s"] >= 0.9 * timeout:  # it kept to the limit by its own clock
        return {"status": "TIMEOUT"}
    said = answers.lines_of("s", facts["answer"])
    return {
        "status": "ERROR",
        "error": f"it gave up with s {said[-1][:40]}" if said else "it ended without an s line; see `output`",
    }


@cache
def own_start_up_s() -> float:
    """The CPU time for a new process to import the solver and load its kernel."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    script = "import solver; solver.solve(solver.generate('hanoi', disks=1))"
    subprocess.run([sys.executable, "-P", "-c", script], check=True, capture_output=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
