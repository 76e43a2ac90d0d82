"""One run of another solver: it is made, its facts are kept, and it is judged from those."""

import json
import math
import os
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

import solver
from harness._common.errors import HarnessError
from harness._execute.inputs import scratch, staged
from harness._execute.judge import judged, judged_again
from harness._execute.measure import Row, failure
from harness._peers.facts import Facts
from harness._peers.peer import Peer
from harness._store import kept, records
from harness._suite.program_files import stamp
from harness._suite.programs import unmixed
from harness._suite.run import Run


def measure_external(run: Run, peer: Peer, results: Path) -> Row:
    """A run that is `stored` is only judged, if its facts suffice. The row's `warnings` are for the driver to show."""
    try:
        if run.stored and (row := judged_again(json.loads(run.stored), run.instance, peer, results)):
            return row
        row = unmixed(peer, results, partial(_attempt, run, peer))
        if run.stored:
            row["warnings"].append(f"{peer.name} is run again where a new verdict needs what was not kept of a run.")
        return row
    except Exception as error:
        # A row with no wall time says that the instance could not be loaded.
        return failure(error, run.limits.memory) | ({} if isinstance(error, solver.InputError) else {"wall_s": 0.0})


def environment_of(peer: Peer) -> dict[str, str]:
    """What a solver gets beside its arguments."""
    return {"OMP_NUM_THREADS": str(peer.cores)}


def _attempt(run: Run, peer: Peer, command: list[str]) -> Row:
    instance = run.instance
    with scratch() as folder, scratch() as copies, scratch() as spare:
        inputs = staged(instance, peer, copies)
        executed = inputs.in_place(command, peer, run)
        stamps = {path: stamp(str(path)) for path in copies.rglob("*")}
        facts, notes = records.as_stored(_supervised(executed, peer, run, folder), peer)
        if any(stamp(str(path)) != before for path, before in stamps.items()):
            inputs = staged(instance, peer, spare)
        files = kept.gathered(folder, peer.keep)
        notes.unkept = files.others
        row = judged(facts, notes, peer, inputs, instance.direction, folder)
    warnings = [*inputs.reading.get("warnings", ()), *(f"{peer.name}: {line}" for line in files.warnings)]
    row |= {"executed": json.dumps(executed), "kept_files": files.contents, "warnings": warnings}
    return inputs.reading | records.columns_of(run.id, facts) | row


def _supervised(command: list[str], peer: Peer, run: Run, folder: Path) -> Facts:
    limits = map(str, (run.limits.timeout, run.limits.clock or "cpu", run.limits.memory or math.inf))
    words, pipe = (
        [sys.executable, "-P", "-m", "harness._peers.supervision.supervisor", *limits, *command],
        subprocess.PIPE,
    )
    environment = os.environ | environment_of(peer)
    with subprocess.Popen(
        words, cwd=folder, env=environment, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
    ) as process:
        assert process.stdout is not None and process.stderr is not None
        report, complaint = process.stdout.read(), process.stderr.read()
    if not report:
        raise HarnessError(complaint.decode(errors="replace").strip()[-500:] or "its supervisor was killed")
    facts: Facts = pickle.loads(report)
    return facts
