"""Kills, signals, crashes and full disks, with real processes and real Ray."""

import os
import random
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.support.commands import (
    EASY,
    ENDLESS,
    PATIENCE_S,
    at_python_start,
    harness,
    in_process,
    is_alive,
    processes,
    rows,
    start,
    stored,
    suite,
    wait_for,
)
from tests.support.ray_node import ray_node

KILL_ROUNDS = int(os.environ.get("HARNESS_KILL_ROUNDS", 2))
CAMPAIGN = ("suite.toml", "--out=out")
LOCAL = ("local", *CAMPAIGN)
pytestmark = pytest.mark.usefixtures("compiled")


def timeouts(runs, seconds):
    return f'heuristics = "AC"\nseeds = "1..{runs}"\ntimeout = {seconds}\n' + ENDLESS


def searching_workers(folder):
    found = []
    for process in processes(folder):
        with suppress(psutil.Error):
            if process.cmdline()[:1] == ["ray::run_batch"]:
                found.append(process)
    return found


def kill_everything(folder):
    while victims := [process for process in processes(folder) if is_alive(process)]:
        for process in victims:
            with suppress(psutil.Error):
                process.kill()


def scratch_of(folder):
    for process in processes(folder):
        with suppress(psutil.Error):
            if scratch := process.environ().get("RAY_TMPDIR"):
                return Path(scratch)
    return None


def assert_each_run_once(folder, runs):
    results = rows(folder / "out")
    assert len(results) == results["run_id"].n_unique() == runs
    return results


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, KILL_ROUNDS))])
def test_everything_killed_at_random_moments(local, tmp_path, seed):
    chance, out = random.Random(seed), tmp_path / "out"
    suite(tmp_path, 'heuristics = ["AC", "H12or"]\nseeds = "1..150"\ntimeout = 0.015\n' + EASY + ENDLESS)
    kept = set()
    for _ in range(2):
        driver = start(*LOCAL, cwd=tmp_path)
        if chance.random() < 0.8:  # otherwise, during start-up
            wait_for(lambda driver=driver, kept=kept: len(stored(out)) > len(kept) or driver.poll() is not None)
        time.sleep(chance.uniform(0, 2))
        kill_everything(tmp_path)
        driver.wait()
        now = set(rows(out)["run_id", "cpu_s"].rows()) if list(out.rglob("*.arrow")) else set()  # every file opens
        assert now >= kept
        kept = now
    local(*CAMPAIGN)
    results = assert_each_run_once(tmp_path, 900)
    assert set(results["run_id", "cpu_s"].rows()) >= kept
    assert set(results["status"]) == {"SAT", "UNSAT", "TIMEOUT"}


@pytest.mark.parametrize("number", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)])
def test_a_signal_saves_and_leaves_nothing(tmp_path, number):
    suite(tmp_path, 'timeout = 600\nheuristics = "AC"\n' + ENDLESS + EASY)
    driver = start(*LOCAL, "--jobs=2", cwd=tmp_path)
    wait_for(lambda: len(stored(tmp_path / "out")) == 2)  # on disk while the long run goes on
    family, scratch = processes(tmp_path), scratch_of(tmp_path)
    if len(os.sched_getaffinity(0)) > 1:
        wait_for(lambda: [len(worker.cpu_affinity()) for worker in searching_workers(tmp_path)] == [1])
    assert "running as process" in in_process("status", cwd=tmp_path).stdout
    second = in_process(*LOCAL, cwd=tmp_path, expect=2).stderr
    assert f"in use by process {driver.pid} on host {os.uname().nodename}" in second

    os.killpg(driver.pid, number)
    assert driver.wait(PATIENCE_S) == 128 + number
    log = (tmp_path / "log").read_text()
    assert "To resume, run:\n  harness local suite.toml --out=out" in log
    assert "Traceback" not in log
    assert (list(filter(is_alive, family)), scratch.exists()) == ([], False)
    assert "not running\nruns:       2 done, 1 left" in in_process("status", cwd=tmp_path).stdout


def test_ray_ends_with_a_driver_that_is_killed_alone(tmp_path):
    suite(tmp_path, timeouts(2, 600))
    driver = start(*LOCAL, "--jobs=1", cwd=tmp_path)
    wait_for(lambda: searching_workers(tmp_path))
    family, scratch = processes(tmp_path), scratch_of(tmp_path)
    driver.kill()
    driver.wait()
    wait_for(lambda: not any(map(is_alive, family)) and not scratch.exists(), 45)  # left alone, agents go after 60


def signalling_themselves(folder, *numbers):
    """The environment in which each search takes the next of these signals, so that none can come too late."""
    (folder / "signals").write_text(" ".join(str(int(number)) for number in numbers))
    statements = f"""\
import pathlib, solver
def solve(*arguments, solve=solver.solve, left=pathlib.Path({str(folder / "signals")!r}), **options):
    number, _, rest = left.read_text().partition(" ")
    left.write_text(rest)
    os.kill(os.getpid(), int(number or 0))
    return solve(*arguments, **options)
solver.solve = solve
"""
    return at_python_start(folder, "default_worker.py", statements)


def test_a_crashing_run_becomes_a_row_and_can_be_retried(local, tmp_path):
    suite(tmp_path, timeouts(2, 0.1))
    tries_of_one = signal.SIGKILL, signal.SIGSEGV, signal.SIGKILL
    harness(*LOCAL, "--jobs=1", cwd=tmp_path, env=signalling_themselves(tmp_path, *tries_of_one, signal.SIGKILL))
    assert (tmp_path / "signals").read_text() == ""  # so the other run lost a try too
    results = assert_each_run_once(tmp_path, 2).sort("status")
    assert results["status"].to_list() == ["CRASHED", "TIMEOUT"]
    assert "worker died" in results["error"][0]
    assert "0 to do" in local(*CAMPAIGN).stderr
    assert "1 to do" in local(*CAMPAIGN, "--retry-failed").stderr
    assert set(assert_each_run_once(tmp_path, 2)["status"]) == {"TIMEOUT"}


@pytest.mark.slow
def test_a_hung_run_becomes_a_row_and_frees_its_core(tmp_path):
    suite(tmp_path, timeouts(2, 0.1))
    harness(*LOCAL, "--jobs=1", cwd=tmp_path, env=signalling_themselves(tmp_path, signal.SIGSTOP))
    assert sorted(assert_each_run_once(tmp_path, 2)["status"]) == ["HUNG", "TIMEOUT"]


def test_a_run_past_its_memory_becomes_a_row(local, tmp_path):
    (tmp_path / "wide.col").write_text("p edge 1000 0\n")
    suite(
        tmp_path, 'heuristics = "AC"\nmemory = "300M"\n' + EASY + '[[instances]]\npath = "wide.col"\ncolors = 49000\n'
    )
    local(*CAMPAIGN)
    results = assert_each_run_once(tmp_path, 3).sort("instance")
    assert results["status", "error"].rows() == [
        ("UNSAT", None),
        ("SAT", None),
        ("MEMOUT", "it needs more than 300 MB"),
    ]


@pytest.fixture
def small_disk(tmp_path):
    (tmp_path / "out").mkdir()
    if (
        os.geteuid() != 0
        or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", tmp_path / "out"]).returncode
    ):
        pytest.skip("needs root, to mount a small file system")
    yield lambda options: subprocess.run(["mount", "-o", f"remount,{options}", tmp_path / "out"], check=True)
    subprocess.run(["umount", "--lazy", tmp_path / "out"], check=True)


@pytest.mark.slow
def test_a_full_disk_and_a_read_only_one(tmp_path, small_disk):
    suite(tmp_path, timeouts(24, 0.25))
    driver = start(*LOCAL, "--jobs=1", cwd=tmp_path)
    wait_for(lambda: stored(tmp_path / "out"))
    with suppress(OSError):
        (tmp_path / "out/ballast").write_bytes(bytes(2**20))
    assert driver.wait(PATIENCE_S) == 2
    assert "No space left on device. What is already stored is unharmed" in (tmp_path / "log").read_text()
    saved = rows(tmp_path / "out")
    small_disk("ro")
    assert "Read-only file system" in harness(*LOCAL, cwd=tmp_path, expect=2).stderr
    in_process("summarize", "out", cwd=tmp_path)
    small_disk("rw,size=8m")
    harness(*LOCAL, cwd=tmp_path)
    assert len(assert_each_run_once(tmp_path, 24).join(saved, on=["run_id", "cpu_s"])) == len(saved)


@pytest.mark.slow
def test_a_cluster_that_the_user_already_has(tmp_path):
    suite(tmp_path, 'heuristics = ["AC", "H1"]\n' + EASY)
    with ray_node() as (address, admission):
        wrong = admission | {"RAY_AUTH_TOKEN": "wrong"}
        refused = harness(*LOCAL, "--address", address, cwd=tmp_path, env=wrong, expect=2)
        assert "cannot use the Ray cluster" in refused.stderr
        harness(*LOCAL, "--address", address, cwd=tmp_path, env=admission)
    assert_each_run_once(tmp_path, 4)
    gone = in_process("local", "suite.toml", "--address", address, cwd=tmp_path, expect=2)
    assert "no Ray cluster answers" in gone.stderr
