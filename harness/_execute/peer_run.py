"""One run of another solver."""

import json
import math
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from analysis.schema import packed
from harness._common.errors import HarnessError
from harness._peers import answers
from harness._peers.definitions import filled
from harness._peers.formats import direction_of
from harness._peers.solutions import CheckerError, Rewrite, check_solution
from harness._peers.statistics import statistics_of
from harness._peers.status import status_of
from harness._peers.supervisor import Ending
from harness._store import outputs
from solver.instances import WrongSolutionError


@contextmanager
def scratch() -> Iterator[Path]:
    """In the node's scratch folder, which is removed even if this worker is killed."""
    with tempfile.TemporaryDirectory(prefix="peer-", dir=os.environ.get("RAY_TMPDIR")) as folder:
        yield Path(folder)


def run_peer(rewrite: Rewrite | None, run: dict[str, Any], original: Path | None = None) -> dict[str, Any]:
    """On our rewrite if there is one, and otherwise on the original, a decompressed file."""
    with scratch() as folder:
        given = folder / "instance.xml" if rewrite or not original else original
        if rewrite:
            given.write_text(rewrite.written.text)
        direction = run.get("direction") or direction_of(given)
        command = filled(json.loads(run["command"]), given, run["seed"], run["timeout"], original)
        ending = _supervised(command, run, folder)
        is_flatzinc = given.suffix.lower() == ".fzn"
        ending = ending._replace(answer=ending.answer + answers.implied(ending, is_flatzinc, bool(direction)))
        row = _measured(ending, run)
        try:
            row |= status_of(ending, run["timeout"], partial(_is_checked, ending, rewrite, given, run))
        except (WrongSolutionError, OverflowError) as error:
            return row | {"status": "ERROR", "error": f"wrong solution: {error}", "direction": direction}
        except CheckerError as error:
            return row | {"status": "ERROR", "error": str(error), "direction": direction}
    if ending.bounds:
        row |= {"objective": float(ending.bounds[-1][1]), "bounds": json.dumps(ending.bounds, separators=(",", ":"))}
    return row | {"direction": direction or ("minimise" if ending.bounds or row["status"] == "OPTIMUM" else None)}


def _supervised(command: list[str], run: dict[str, Any], folder: Path) -> Ending:
    memory_mb = run["memory"] or math.inf
    limits = map(str, (run["timeout"], 2 * run["timeout"] + 10, memory_mb))
    words, pipe = [sys.executable, "-P", "-m", "harness._peers.supervisor", *limits, *command], subprocess.PIPE
    with subprocess.Popen(words, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True) as process:
        assert process.stdout is not None and process.stderr is not None
        report, complaint = process.stdout.read(), process.stderr.read()
    if not report:
        raise HarnessError(complaint.decode(errors="replace").strip()[-500:] or "its supervisor was killed")
    ending = Ending(*pickle.loads(report))
    return ending._replace(limit="MEMOUT") if ending.peak_mb > memory_mb else ending


def _measured(ending: Ending, run: dict[str, Any]) -> dict[str, Any]:
    statistics = statistics_of(ending.answer, json.loads(run.get("patterns") or "{}"), *ending.whole)
    stdout, stderr = (stream.decode(errors="replace") for stream in ending.stored)
    return {
        "cpu_s": ending.cpu_s,
        "whole_s": ending.cpu_s,
        "wall_s": ending.wall_s,
        "waited_s": max(0, ending.wall_s - ending.cpu_s),
        "peak_memory_mb": ending.peak_mb,
        "output": ending.stdout + (f"\n[standard error]\n{ending.stderr}" if ending.stderr else ""),
        "whole_output": outputs.compressed(run.get("run_id"), stdout, stderr),
        "statistics": packed(statistics),
        "nodes": nodes if isinstance(nodes := statistics.get("nodes"), int) else None,
    }


def _is_checked(ending: Ending, rewrite: Rewrite | None, given: Path, run: dict[str, Any]) -> bool:
    checker = json.loads(run.get("checker") or "null")
    try:
        return check_solution(
            given, ending.answer, ending.whole[0], checker, stopped=bool(ending.limit), rewrite=rewrite
        )
    except WrongSolutionError:
        if checker and ending.is_cut_off:  # it cannot tell half a solution from a wrong one
            return False
        raise
