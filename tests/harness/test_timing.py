"""What keeps timings honest: cores, order and repeats."""

import dataclasses
import os
import sys

import polars as pl
import pytest

import solver
from harness._execute import measure
from harness._execute.supply import shuffled_groups
from harness._machine import cores
from harness._suite.plan import make_plan
from harness._suite.run import runs_of
from tests.support.commands import EASY, harness, rows, suite

linux = pytest.mark.skipif(sys.platform != "linux", reason="pinning needs Linux")


def write(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


def test_hardware_threads_of_one_core_count_once(tmp_path):
    for cpu, siblings in enumerate(["0,2", "1,3", "0,2", "1,3", "4-5", "4-5"]):
        write(tmp_path / f"devices/system/cpu/cpu{cpu}/topology/thread_siblings_list", siblings + "\n")
    assert cores.group_threads({0, 2, 3, 4, 5}, tmp_path) == {0: 0, 1: 3, 4: 4}


def test_the_tightest_cgroup_quota(tmp_path):
    write(tmp_path / "fs/cgroup/a/b/cpu.max", "max 100000\n")
    write(tmp_path / "fs/cgroup/a/cpu.max", "250000 100000\n")
    write(tmp_path / "fs/cgroup/cpu/old/cpu.cfs_quota_us", "100000\n")
    write(tmp_path / "fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n")
    quotas = [cores.cgroup_quota(line, tmp_path) for line in ("0::/a/b", "3:cpu,cpuacct:/old", "4:memory:/old")]
    assert quotas == [2.5, 1, float("inf")]


@linux
def test_no_two_runs_hold_one_core():
    before = os.sched_getaffinity(0)
    with cores.pinned() as one:
        assert os.sched_getaffinity(0) == {one}
        with cores.pinned() as other:
            assert other != one
    assert os.sched_getaffinity(0) == before


@linux
def test_runs_stay_inside_the_affinity_mask(tmp_path):
    cpu = max(os.sched_getaffinity(0))
    suite(tmp_path, 'heuristics = "AC"\nseeds = "1..5"\n' + EASY)
    assert "1 running" in harness("local", "suite.toml", cwd=tmp_path, prefix=["taskset", "-c", str(cpu)]).stderr
    assert set(rows(tmp_path)["core"]) == {cpu}


def test_the_order_is_shuffled_the_same_way_each_time(tmp_path):
    instances = '[[instances]]\ngenerator = "model_rb"\nvariables = 5\nseed = "1..40"\n'
    runs = make_plan(suite(tmp_path, 'heuristics = ["AC", "maxRPC"]\nseeds = "1..5"\n' + instances), None).runs
    groups = shuffled_groups(runs, 40)
    assert [group["place"].n_unique() for group in groups] == [16, 16, 8]
    order = pl.concat(groups)
    assert order.equals(pl.concat(shuffled_groups(runs, 40)))
    assert sorted(order["run_id"]) == sorted(runs["run_id"])
    assert 10 < (order.unique("place", keep="first")["heuristic"] == "AC").sum() < 30


@pytest.mark.parametrize(
    ("nodes", "expected"), [((5, 5, 5), ("SAT", 2, 8, 3)), ((5, 5, 6), ("ERROR", None, None, None))]
)
def test_repeats_give_the_median_and_must_agree(tmp_path, monkeypatch, nodes, expected):
    plan = make_plan(suite(tmp_path, 'heuristics = "AC"\nrepeats = 3\n' + EASY))
    run = runs_of(plan, plan.runs)[0]
    outcomes = (
        dataclasses.replace(solver.Outcome(status="SAT"), nodes=n, cpu_s=t)
        for n, t in zip(nodes, (9, 1, 2), strict=True)
    )
    monkeypatch.setattr(solver, "solve", lambda *_, **__: next(outcomes))
    row = measure.measure(None, run, 60)
    assert tuple(map(row.get, ("status", "cpu_s", "cpu_spread_s", "repeats"))) == expected
