"""The kernel's out-of-memory killer, played by made-up control group files and by solvers that kill themselves."""

import os
import resource
import sys

import pytest

from harness._execute.last_tries import verdict
from harness._machine import oom
from tests.support.commands import harness, rows, suite


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")


def version_1(kills, hits, limit=2**30):
    return {
        "self": "5:cpu:/\n4:memory:/job/task\n0::/",
        "memory/memory.limit_in_bytes": 9223372036854771712,
        "memory/job/memory.limit_in_bytes": limit or 9223372036854771712,
        "memory/job/memory.failcnt": hits,
        "memory/job/task/memory.oom_control": f"oom_kill_disable 0\nunder_oom 0\noom_kill {kills}",
    }


def version_2(kills, hits, limit=2**30):
    return {
        "self": "0::/slurm/job/task",
        "slurm/memory.max": 2**40 if limit else "max",
        "slurm/memory.events": f"oom {100 * kills}\noom_kill {100 * kills}",  # of everybody's jobs
        "slurm/job/memory.max": limit or "max",
        "slurm/job/memory.events": f"max 9\noom {hits}\noom_kill {kills}",
        "slurm/job/task/memory.max": "max",
        "slurm/job/task/memory.events": f"max 0\noom 0\noom_kill {kills}\noom_group_kill 0",
    }


@pytest.mark.parametrize("files", [version_1, version_2])
@pytest.mark.parametrize(
    ("kills", "hits", "limit", "status", "cause"),
    [
        (4, 8, 2**30, "MEMOUT", "the 1,024 MB that the job has"),
        (4, 7, 2**30, "CRASHED", "other jobs"),
        (4, 7, None, "MEMOUT", "its machine to itself"),
        (3, 8, 2**30, None, None),
    ],
)
def test_what_a_kill_says_of_a_run(tmp_path, monkeypatch, files, kills, hits, limit, status, cause):
    monkeypatch.setattr(oom, "MEMBERSHIP", tmp_path / "self")
    monkeypatch.setattr(oom, "GROUPS", tmp_path)
    assert oom.tally() == oom.Tally()
    write(tmp_path, files(3, 7, limit))
    before = oom.tally()
    write(tmp_path, files(kills, hits, limit))
    row = verdict(before, oom.tally())
    assert (row and row["status"]) == status
    assert not row or cause in row["error"]


# Those named "worker" take their Ray worker with them. A neighbour dies twice, and later if it is not alone.
SOLVER = """
import os, resource, sys, time
from pathlib import Path
import psutil

here, name = Path(sys.argv[1]), sys.argv[2]
worker = psutil.Process().parent().parent()
(here / "limit").write_text(str(worker.parent().rlimit(resource.RLIMIT_NOFILE)[0]))
(here / "monitor").write_text(os.environ["RAY_memory_monitor_refresh_ms"])
with (here / "log").open("a") as log:
    print("start", name, file=log)
time.sleep(0.2)
with (here / "log").open("a") as log:
    print("end", name, file=log)
if "neighbour" in name and (here / "log").read_text().split("\\n").count(f"start {name}") > 2:
    sys.exit(print("s UNSATISFIABLE"))
if name != "crasher":
    count = len((here / "log").read_text())
    (here / f"new{os.getpid()}").write_text(f"oom {count}\\noom_kill {count}\\n")
    (here / f"new{os.getpid()}").replace(here / "job/memory.events")
if "worker" in name:
    worker.kill()
os.kill(os.getpid(), 9)
"""
SITE = """
import sys
if any("default_worker" in word for word in sys.orig_argv):
    from harness._machine import oom
    oom.GROUPS = oom.Path(__file__).parent
    oom.MEMBERSHIP = oom.GROUPS / "self"
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads another process's limits")
def test_only_a_run_that_is_killed_alone_is_blamed(tmp_path):
    expected = {
        "hog": "MEMOUT",
        "hog_worker": "MEMOUT",
        "neighbour": "UNSAT",
        "neighbour_worker": "UNSAT",
        "crasher": "CRASHED",
    }
    made_up = tmp_path / "made-up"
    write(made_up, {"self": "0::/job", "job/memory.max": 2**30, "job/memory.events": "oom 1\noom_kill 1"})
    write(made_up, {"sitecustomize.py": SITE, "play.py": SOLVER})
    solvers = "".join(
        f"commands.{name} = {[sys.executable, f'{made_up}/play.py', str(made_up), name, '{instance}']}\n"
        for name in expected
    )
    suite(tmp_path, f'solvers = {list(expected)}\n{solvers}[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = 4\n')
    few_files = ("sh", "-c", 'ulimit -Sn 512; exec "$@"', "sh")
    environment = {"PYTHONPATH": os.fspath(made_up)}
    harness("local", "suite.toml", "--out=out", "--jobs=2", cwd=tmp_path, env=environment, prefix=few_files)

    assert dict(rows(tmp_path / "out")["heuristic", "status"].rows()) == expected
    log = (made_up / "log").read_text().splitlines()
    for name in ("hog", "hog_worker", "neighbour", "neighbour_worker"):
        last = len(log) - 1 - log[::-1].index(f"start {name}")
        assert log[last + 1] == f"end {name}"
        assert sum(1 if line.startswith("start") else -1 for line in log[:last]) == 0
    assert (made_up / "monitor").read_text() == "0"
    assert int((made_up / "limit").read_text()) >= min(10_240, resource.getrlimit(resource.RLIMIT_NOFILE)[1])
