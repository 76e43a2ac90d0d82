"""`harness submit` against a real two-node Slurm."""

import json
import re
import shutil
import sys
import tempfile

from tests.harness.example import MINE, SWEEP
from tests.support.commands import COUNTERS, EASY, ENDLESS, harness, rows, stored, suite

BOTH = ("--nodes=2", "--cpus-per-node=1")


def slow(runs):
    return f'heuristics = "AC"\nseeds = "1..{runs}"\ntimeout = 0.5\n' + ENDLESS


def submit(login, *arguments):
    return re.fullmatch(r"Submitted batch job (\d+)\n", login("submit", "suite.toml", *arguments).stdout)[1]


def ended(slurm, job):
    slurm.wait_for(lambda: not slurm.run("squeue", "-h", "-j", job))
    return slurm.state(job)


def log(folder):
    return (folder / "slurm/job.log").read_text() if (folder / "slurm/job.log").exists() else ""


def assert_each_run_once(folder, runs):
    results = rows(folder)
    assert len(results) == results["run_id"].n_unique() == runs, log(folder)
    assert results["status"].unique().to_list() == ["TIMEOUT"]
    assert results["cpu_s"].min() >= 0.49  # none was cut off and then recorded
    return results


def test_both_nodes_give_the_counters_of_a_local_run(slurm, login, tmp_path):
    hard = '[[instances]]\ngenerator = "queen"\nsize = 9\ncolors = 8\n'
    suite(tmp_path, 'seeds = "0..3"\nrestarts = [false, true]\n' + SWEEP + EASY + hard)
    # It breaks itself when `submit` reads it, so only its frozen source can serve the job.
    spoiling = "import os\nif 'SLURM_JOB_ID' not in os.environ:\n    open(__file__, 'w').write('spoiled')\n"
    (tmp_path / "mine.py").write_text(MINE + spoiling)
    out = tmp_path / "a b'c\"d $(touch pwned) %j #e"
    assert "Table 5" in login("submit", "suite.toml", "--out", out, *BOTH, "--wait").stdout
    assert not list(tmp_path.rglob("pwned"))
    assert "The campaign is complete" in log(out)
    assert (tmp_path / "mine.py").read_text() == "spoiled"
    [stored_source] = out.glob("plugins/*/mine.py")
    shutil.copy(stored_source, tmp_path)
    harness("local", "suite.toml", "--out=here", cwd=tmp_path)
    shutil.copy(stored_source, tmp_path)
    there, here = (rows(folder).sort("run_id") for folder in (out, tmp_path / "here"))
    assert set(there["status"]) == {"SAT", "UNSAT"}
    assert set(there["host"]) == {"n1", "n2"}
    assert there["run_id", "bound", "status", *COUNTERS].equals(here["run_id", "bound", "status", *COUNTERS])
    assert re.search(r"finished\n.*COMPLETED\n.*120 done, 0 left, 0 failed", login("status", out).stdout)
    assert "0 to do" in login("submit", "suite.toml", "--out", out).stderr


def test_two_jobs_share_the_nodes_and_keep_strangers_out(slurm, login, tmp_path):
    suite(tmp_path, slow(400))
    jobs = {name: submit(login, "--out", name, *BOTH) for name in ("one", "two")}
    slurm.wait_for(lambda: all(stored(tmp_path / name, "host") == {"n1", "n2"} for name in jobs))
    assert [slurm.state(job) for job in jobs.values()] == ["RUNNING"] * 2
    assert f"Slurm job {jobs['one']}" in login("submit", "suite.toml", "--out=one", expect=2).stderr
    assert re.search(rf"{jobs['one']} RUNNING.*\n.*\ntime left", login("status", "one").stdout)
    assert "have no row yet" in login("summarize", "one").stdout

    folders = slurm.temporary_files()
    assert [(folder.stat().st_mode & 0o777, (folder / "token").stat().st_mode & 0o777) for folder in folders] == [
        (0o700, 0o600)
    ] * 4
    tokens = {(folder / "token").read_text() for folder in folders}
    assert len(tokens) == 2
    head = next(folder for folder in folders if folder.parent.name == "tmp-n1")
    script = (
        "import sys; from harness._cluster.confine import ray; "
        "print(len(ray._raylet.GcsClient(sys.argv[1]).get_all_node_info(5)))"
    )

    def ask(**settings):
        settings |= {"RAY_py_gcs_connect_timeout_s": "1", "RAY_gcs_rpc_server_connect_timeout_s": "1"}
        return slurm.run(
            sys.executable, "-c", script, (head / "ray/ray_current_cluster").read_text(), check=False, env=settings
        )

    own = (head / "token").read_text()
    assert ask(RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=own).stdout == "2\n"
    for stranger in (ask(RAY_AUTH_MODE="disabled"), ask(RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=(tokens - {own}).pop())):
        assert stranger.returncode != 0
        assert re.search("(?i)authenticat|token", stranger.stderr)

    assert "Cancelled" in login("cancel", "one").stdout
    slurm.run("scancel", jobs["two"])
    for name, job in jobs.items():
        assert ended(slurm, job) == "CANCELLED"
        assert set(assert_each_run_once(tmp_path / name, len(stored(tmp_path / name)))["job"]) == {job}


def test_the_time_limit_and_preemption_end_with_every_run_once(slurm, login, tmp_path):
    # A run of this solver ends when it gets a ticket. Asked to stop, it gives up as politely as a real one.
    tickets, waiting, out = tmp_path / "tickets", tmp_path / "waiting", tmp_path / "results/suite"
    (tmp_path / "mine").write_text(
        f"#!/bin/sh\ntrap 'echo s UNKNOWN; exit' TERM\ncd {tickets}\n"
        f'until rmdir "$(ls | head -1)" 2>/dev/null; do touch {waiting}; sleep 0.2; done\necho s UNSATISFIABLE\n'
    )
    (tmp_path / "mine").chmod(0o755)
    tickets.mkdir()
    commands = '[commands]\nmine = ["./mine", "{instance}", "{seed}"]\n'
    suite(tmp_path, 'solvers = "mine"\nseeds = "1..6"\ntimeout = 600\n' + commands + ENDLESS)
    job = submit(login, *BOTH)
    suite(tmp_path, "edited while the job waits")

    def allow(runs):
        for _ in range(runs):
            tempfile.mkdtemp(dir=tickets)

    def resume():
        slurm.resume(job)
        waiting.unlink(missing_ok=True)
        slurm.wait_for(waiting.exists)

    slurm.wait_for(lambda: f"{job}.0" in slurm.run("squeue", "--steps", "-h", "-o", "%i"))
    slurm.wait_for(slurm.temporary_files)
    slurm.run("scancel", "--signal=TERM", job)  # while Ray starts
    resume()

    allow(2)
    slurm.wait_for(lambda: len(stored(out)) == 2)
    used = slurm.run("squeue", "-h", "-j", job, "-o", "%M")
    slurm.run("scontrol", "update", f"job={job}", f"TimeLimit={1 if used < '0:20' else 2}")  # Slurm looks every 30 s
    slurm.wait_for(lambda: "Stopped by SIGUSR1" in log(out))
    slurm.wait_for(lambda: slurm.state(job) == "PENDING")
    slurm.run("scontrol", "update", f"job={job}", "TimeLimit=60")
    resume()

    urgent = "sbatch", "--partition=urgent", "--nodes=2", "--exclusive", "--output=/dev/null", "--wait", "--wrap=true"
    slurm.run("scontrol", "update", "partition=main", "GraceTime=600")
    try:
        slurm.run(*urgent)
    finally:
        slurm.run("scontrol", "update", "partition=main", "GraceTime=0")
    assert log(out).count("Requeueing.") == 3
    resume()

    slurm.run(*urgent)
    assert len(stored(out)) == 2
    allow(4)
    slurm.resume(job)
    assert ended(slurm, job) == "COMPLETED"
    assert "after 4 requeues" in log(out)
    assert rows(out)["status"].to_list() == ["UNSAT"] * 6
    assert rows(out)["run_id"].n_unique() == 6


def test_a_killed_worker_step_costs_no_run(slurm, login, tmp_path):
    suite(tmp_path, slow(16))
    job, out = submit(login, *BOTH), tmp_path / "results/suite"
    slurm.wait_for(lambda: "n2" in stored(out, "host"))
    [step] = re.findall(r"(\d+\.\d+) n2", slurm.run("squeue", "--steps", "-h", "-o", "%i %N"))
    slurm.run("scancel", "--signal=KILL", step)
    assert ended(slurm, job) == "COMPLETED"
    assert "node n2 was lost" in log(out)
    assert_each_run_once(out, 16)


def test_a_node_that_never_joins_and_the_bound_on_requeues(slurm, login, tmp_path):
    suite(tmp_path, slow(100))
    failing_on_n2 = (
        'mkdir bin; printf \'#!/bin/sh\\ncase "$*" in *--join*) exit 1;; esac; '
        'exec %s "$@"\' "$(type -P srun)" >bin/srun'
    )
    (tmp_path / "site.toml").write_text(
        f"nodes = 2\nmax_requeues = 0\nsetup = {json.dumps([failing_on_n2, 'chmod +x bin/srun; PATH=$PWD/bin:$PATH'])}"
    )
    job, out = submit(login, "--profile=site.toml"), tmp_path / "results/suite"
    slurm.wait_for(lambda: stored(out))
    assert "node n2 never joined" in log(out)
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert ended(slurm, job) == "FAILED"
    assert "limit of 0 requeues" in login("status").stdout


def test_a_job_without_progress_is_not_requeued(slurm, login, tmp_path):
    suite(tmp_path, 'heuristics = "AC"\ntimeout = 600\n' + ENDLESS)
    done = login("submit", "suite.toml")
    assert "1 × (1 cores, 3072 MB) for 00:33:00 in the partition that the site chooses. Picked for you" in done.stderr
    job = done.stdout.split()[-1]
    slurm.wait_for(lambda: "1 running" in log(tmp_path / "results/suite"))
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert ended(slurm, job) == "FAILED"
    assert "made no progress" in login("status").stdout
    assert not stored(tmp_path / "results/suite")


def test_changed_code_is_noticed_and_refusals_are_passed_on(slurm, login, tmp_path):
    suite(tmp_path, slow(1))
    assert (
        "sbatch: error: invalid partition specified: nowhere"
        in login("submit", "suite.toml", "--partition=nowhere", expect=2).stderr
    )
    (tmp_path / "site.toml").write_text('sbatch = ["--hold"]')
    job, submission = submit(login, "--profile=site.toml"), tmp_path / "results/suite/slurm/submission.json"
    assert f"already has Slurm job {job} (PENDING)" in login("submit", "suite.toml", expect=2).stderr
    submission.write_text(submission.read_text().replace("source ", "source 0"))
    slurm.run("scontrol", "release", job)
    assert ended(slurm, job) == "FAILED"
    assert "the installed code has changed" in login("status").stdout


def test_a_job_runs_the_program_as_it_was_submitted(slurm, login, tmp_path):
    suite(tmp_path, 'solvers = "mine"\nseeds = [0, 1]\n[commands]\nmine = ["./mine", "{instance}", "{seed}"]\n' + EASY)
    (tmp_path / "mine").write_text("#!/bin/sh\necho c old; echo s UNKNOWN\n")
    (tmp_path / "mine").chmod(0o755)
    job = submit(login, "--out", "out", *BOTH)
    (tmp_path / "mine").write_text("#!/bin/sh\necho c new; echo s UNKNOWN\n")
    ended(slurm, job)
    results = rows(tmp_path / "out")
    assert results["output"].str.contains("c old").to_list() == [True] * 4
    assert results["program"].drop_nulls().n_unique() == 1
