"""What may stop a job, and which rows outlive a node."""

import json
import math
import time

import pytest

from harness._common.errors import HarnessError
from harness._common.installation import source_hash
from harness._execute import held_rows
from harness._slurm import record


def submitted(folder, code):
    (folder / "slurm").mkdir(exist_ok=True)
    fields = {"code": code, "max_requeues": 20, "failed_before": 0, "stale": False}
    (folder / "slurm/submission.json").write_text(json.dumps(fields))
    return record.Submission.read(folder)


@pytest.mark.parametrize("libraries", ["", " with python 3.11.0, numba 0.1, llvmlite 0.1, numpy 1.0, ray 2.0"])
def test_only_a_change_of_our_code_stops_a_job(tmp_path, libraries):
    source = source_hash("harness", "solver", "analysis")
    submitted(tmp_path, f"source {source}{libraries}").check_code()
    with pytest.raises(HarnessError, match=f"has changed .* from source 0 to source {source}\\. "):
        submitted(tmp_path, f"source 0{libraries}").check_code()


def test_rows_that_a_signal_could_have_made_wait_for_their_node(monkeypatch):
    now, lost_at, kept = 0.0, -math.inf, []
    monkeypatch.setattr(time, "monotonic", lambda: now)
    held = held_rows.HeldRows(kept.append, lambda: lost_at)
    ours, failed = ({"external": False, "status": status} for status in ("TIMEOUT", "CRASHED"))
    theirs = {"external": True, "status": "TIMEOUT"}

    def after_the_wait():
        nonlocal now
        now += 2 * held_rows.HOLD_S
        held.release()
        return kept

    for row in (failed, theirs, ours):
        held.add(row)
    held.release()
    assert kept == [ours]
    assert after_the_wait() == [ours, failed, theirs]

    kept.clear()
    held.add(theirs)
    lost_at = now = now + 1
    now += 1
    held.add(failed)  # it was on its way when the node ended
    held.add(ours)
    assert after_the_wait() == [ours]
    held.add(theirs)
    assert after_the_wait() == [ours, theirs]
