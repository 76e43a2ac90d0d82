"""Both executors take runs at any time, give one row for each, and none for one that is cancelled."""

import os
from contextlib import nullcontext
from unittest.mock import patch

import pytest

from harness._cluster.local import existing_cluster
from harness._execute.executor import InProcess
from harness._execute.on_ray import on_ray
from harness._execute.signals import Signals
from harness._suite.plan import make_plan
from harness._suite.run import runs_of
from tests.support.commands import EASY, ENDLESS, suite


@pytest.mark.parametrize("kind", ["in process", pytest.param("on Ray", marks=pytest.mark.slow)])
def test_runs_come_at_any_time_and_can_be_cancelled(request, tmp_path, compiled, kind):
    plan = make_plan(suite(tmp_path, 'heuristics = "AC"\nseeds = "1..3"\ntimeout = 3000\n' + EASY + ENDLESS))
    runs, opened, admission = runs_of(plan, plan.runs), nullcontext(InProcess(tmp_path)), {}
    if kind == "on Ray":
        address, admission = request.getfixturevalue("_cluster")
        opened = on_ray(existing_cluster(address, None, lambda: None), tmp_path, Signals(()), plan.runs)
    easy, endless = runs[:6], runs[6:]
    with patch.dict(os.environ, admission), opened as executor:

        def all_rows():
            return [row for _ in iter(lambda: executor.pending, 0) for row in executor.rows(0.05)]

        executor.submit(easy[:2])
        executor.submit(easy[1:4])
        executor.cancel([easy[3].id])
        assert sorted(row["run_id"] for row in all_rows()) == sorted(run.id for run in easy[:3])
        executor.submit(endless)
        for _ in range(20 * (kind == "on Ray")):
            assert list(executor.rows(0.1)) == []
        executor.submit(easy[3:])
        executor.cancel([run.id for run in endless])
        assert [(row["instance"], row["status"]) for row in all_rows()] == [("queen-5-5", "SAT")] * 3
        executor.submit(endless)
        executor.cancel()
        assert (executor.pending, executor.running, executor.wants_more(sparingly=True)) == (0, 0, True)
