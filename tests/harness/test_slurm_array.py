"""`harness submit --array` against a real two-node Slurm."""

import re
import sys

import polars as pl

from tests.harness.test_slurm import submit
from tests.support.commands import EASY, ENDLESS, rows, stored, suite

ONE_CORE = ("--cpus-per-node=1", "--mem=2000")


def tasks(slurm, job, *states):
    return slurm.run("squeue", "-h", "--array", "-j", job, f"--states={','.join(states) or 'all'}", "-o", "%i").split()


def logs(out):
    return "".join(f"==> {file.name}\n{file.read_text()}" for file in sorted(out.glob("slurm/*.log")))


def test_it_survives_a_cancelled_task_a_killed_task_and_a_preemption(slurm, login, tmp_path):
    # A run of this solver lasts while the gate is shut, but for the first of each task.
    gate, out = tmp_path / "gate", tmp_path / "results/suite"
    (tmp_path / "mine").write_text(
        f"#!/bin/sh\nmkdir {tmp_path}/first-$SLURM_ARRAY_TASK_ID 2>/dev/null ||\n"
        f"until [ -e {gate} ]; do sleep 0.2; done\necho s UNSATISFIABLE\n"
    )
    (tmp_path / "mine").chmod(0o755)
    solvers = '[solver.mine]\ncommand = ["./mine", "{instance}", "{seed}", "{way}"]\nparameters.way = ["a", "b"]\n'
    suite(tmp_path, 'seeds = "1..12"\ntimeout = 900\n' + solvers + ENDLESS)
    job = submit(login, "--array=4", *ONE_CORE)
    names = {f"{job}_{number}" for number in range(4)}
    slurm.wait_for(lambda: stored(out, "job") == names)
    assert re.search(rf"running as 4 tasks\n.*{job}, with 4 RUNNING\n.*4 done, 20 left", login("status").stdout)
    assert "is in use by" in login("local", "suite.toml", expect=2).stderr

    slurm.run("scancel", f"{job}_0")
    slurm.run("scancel", "--full", "--signal=KILL", f"{job}_1")
    slurm.run("scancel", "--signal=TERM", f"{job}_3")  # as a preemption's grace time begins; its id is the array's
    slurm.wait_for(lambda: tasks(slurm, job, "PENDING") == [f"{job}_3"])
    slurm.wait_for(lambda: tasks(slurm, job, "RUNNING") == [f"{job}_2"])
    slurm.run("sbatch", "--partition=urgent", "--nodes=2", "--exclusive", "--output=/dev/null", "--wait", "--wrap=true")
    slurm.wait_for(lambda: len(tasks(slurm, job, "PENDING")) == 2)
    gate.touch()
    slurm.run("scontrol", "update", f"job={job}_2", "StartTime=now+1")
    slurm.run("scontrol", "update", f"job={job}_3", "StartTime=now+3600")
    slurm.wait_for(lambda: not tasks(slurm, job, "PENDING", "RUNNING", "COMPLETING"))

    results = rows(out)
    assert len(results) == results["run_id"].n_unique() == 24, logs(out)
    assert set(results["status"]) == {"UNSAT"} and logs(out).count("The campaign is complete") == 1
    assert f"{job}_3" in tasks(slurm, job, "CANCELLED")  # it waited, and cost nothing more
    assert len(list(out.glob("runs/*.arrow"))) == 1 and not list(out.glob("set-aside/*"))
    assert "0 to do" in login("submit", "suite.toml", "--array=4").stderr
    for host in ("n1", "n2"):  # the killed task could not clear up
        slurm.run(
            "srun", "--overlap", f"--nodelist={host}", "--mem=100", sys.executable, "-m", "harness._cluster.scratch"
        )


def test_a_throttled_array_from_python_is_one_campaign_that_cancels_and_resumes(slurm, login, tmp_path):
    out = tmp_path / "results/suite"
    suite(tmp_path, 'heuristics = ["AC", "H1"]\nseeds = "1..2000"\ntimeout = 0.3\n' + ENDLESS)
    call = (
        "import os, harness; os.chdir(%r); print(harness.submit('suite.toml', array='6%%2', cpus_per_node=1, mem=2000))"
    )
    job = slurm.run(sys.executable, "-c", call % str(tmp_path)).split()[-1]
    slurm.wait_for(lambda: len(stored(out, "job")) == 2)
    assert "2 RUNNING, 4 PENDING" in login("status").stdout
    assert "have no row yet" in login("summarize").stdout
    assert "Cancelled" in login("cancel").stdout
    assert tasks(slurm, job) == tasks(slurm, job, "CANCELLED") != []
    before = rows(out)
    assert len(before) < 4000

    suite(tmp_path, (tmp_path / "suite.toml").read_text().replace("2000", "20"))
    (tmp_path / "site.toml").write_text('array = "9%2"')
    assert "Table 5" in login("submit", "suite.toml", "--profile=site.toml", *ONE_CORE, "--wait").stdout
    results = rows(out)
    assert results["run_id"].is_unique().all() and (results["seed"] <= 20).sum() == 40, logs(out)
    assert results["cpu_s"].min() >= 0.29 and set(before["finished_at"]) <= set(results["finished_at"])
    later = results.join(before, on="run_id", how="anti").filter(pl.len().over("seed") == 2)
    assert (later.group_by("seed").agg(pl.col("job").n_unique())["job"] == 1).all()


def test_an_array_past_the_sites_size_is_refused(login, tmp_path):
    suite(tmp_path, 'heuristics = "AC"\nseeds = "1..600"\n' + EASY)
    said = login("submit", "suite.toml", "--array=1100", expect=2).stderr
    assert "the site allows 1,001 tasks in an array (MaxArraySize); lower --array to 1001" in said
