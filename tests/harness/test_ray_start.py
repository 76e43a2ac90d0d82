"""Ray on a machine where Python is slow to start, and what the user gets when Ray fails."""

import re

import psutil
import pytest

from harness._cluster import failure, scratch
from harness._cluster.cluster import Cluster
from tests.harness.test_faults import LOCAL, searching_workers, timeouts
from tests.support.commands import (
    EASY,
    PATIENCE_S,
    at_python_start,
    harness,
    processes,
    rows,
    start,
    stored,
    suite,
    wait_for,
)
from tests.support.ray_node import ray_node

pytestmark = pytest.mark.usefixtures("compiled")


def kept_logs(message):
    [(cause, folder)] = re.findall(r"^error: Ray failed on \S+: (.*)\. Its logs are in (.*)$", message, re.MULTILINE)
    assert "Traceback" not in message
    return cause, folder


@pytest.mark.slow
def test_a_campaign_does_not_wait_for_rays_agents(tmp_path):
    suite(tmp_path, 'heuristics = "AC"\n' + EASY)
    slow = at_python_start(tmp_path, ("dashboard/agent.py", "agent/main.py"), "time.sleep(3600)")
    harness(*LOCAL, "--jobs=1", cwd=tmp_path, env=slow)
    assert sorted(rows(tmp_path / "out")["status"]) == ["SAT", "UNSAT"]
    assert not (tmp_path / "out" / failure.LOGS).exists()


def test_a_run_may_wait_for_a_worker_as_long_as_the_start_suggests():
    assert Cluster(start_s=2).grace_s == 15
    assert Cluster(start_s=40).grace_s == 120


def test_a_failure_at_the_start_is_one_sentence_and_logs(tmp_path):
    suite(tmp_path, 'heuristics = "AC"\n' + EASY)
    broken = at_python_start(tmp_path, "harness._cluster.ray_process", "sys.modules['ray'] = None")
    cause, folder = kept_logs(harness(*LOCAL, cwd=tmp_path, env=broken, expect=2).stderr)
    assert cause.startswith("ModuleNotFoundError")
    assert "Traceback" in (tmp_path / folder / failure.START_LOG).read_text()


# Our watcher loses the CPU just as it finds a process dead, for longer than Ray's own takes to look.
OUTRUN = """\
import subprocess, threading
def poll(process, poll=subprocess.Popen.poll):
    if (code := poll(process)) is not None and threading.current_thread() is not threading.main_thread():
        time.sleep(2)
    return code
subprocess.Popen.poll = poll
"""


@pytest.mark.parametrize(
    ("victim", "delay"),
    [pytest.param("raylet", "pass", marks=pytest.mark.slow), ("gcs_server", "pass"), ("gcs_server", OUTRUN)],
    ids=["raylet", "gcs_server", "gcs_server, noticed late"],
)
def test_a_later_failure_is_too_and_blames_no_run(tmp_path, victim, delay):
    suite(tmp_path, timeouts(2, 600))
    late = at_python_start(tmp_path, "harness._cluster.ray_process", delay)
    driver = start(*LOCAL, "--jobs=1", cwd=tmp_path, env=late)
    wait_for(lambda: searching_workers(tmp_path))
    next(process for process in processes(tmp_path) if process.name() == victim).kill()
    assert driver.wait(PATIENCE_S) == 2, (tmp_path / "log").read_text()
    cause, folder = kept_logs((tmp_path / "log").read_text())
    assert cause.startswith(f"its {victim} process was killed by signal 9")
    assert (tmp_path / folder / f"{victim}.out").stat().st_size
    assert not stored(tmp_path / "out")


# The GCS dies with one row yet to be saved, just as the driver has a question for it.
ASKING = """\
import psutil
from harness._execute.on_ray import RayExecutor, ray
def rows(executor, wait_s, rows=RayExecutor.rows):
    for row in rows(executor, wait_s):
        yield row
        next(child for child in psutil.Process().children(recursive=True) if child.name() == "gcs_server").kill()
        while True:
            ray.nodes()
RayExecutor.rows = rows
"""


def test_a_driver_that_is_left_waiting_for_ray_saves_and_ends(tmp_path):
    suite(tmp_path, timeouts(2, 0.05))
    asking = at_python_start(tmp_path, "--out=out", ASKING)
    said = harness(*LOCAL, "--jobs=1", cwd=tmp_path, env=asking, expect=2).stderr
    assert kept_logs(said)[0].startswith("its gcs_server process was killed by signal 9")
    assert "Finished runs are saved" in said
    assert len(stored(tmp_path / "out")) == 1


def test_only_a_crash_counts_as_a_failure_while_a_node_is_told_to_end(tmp_path, capsys):
    for code, is_crash in ((0, False), (-15, False), (-9, True), (-6, True)):
        failure.note_ending("raylet", code)
        (tmp_path / failure.START_LOG).write_text(capsys.readouterr().out)
        assert failure.has_crashed(tmp_path) == is_crash


def test_kept_logs_hold_no_token_and_a_folder_that_refuses_them_is_named(tmp_path):
    logs = tmp_path / "ray/session_latest/logs"
    (logs / "old").mkdir(parents=True)
    (tmp_path / scratch.TOKEN).write_text("S3CRET")
    (logs / "raylet.out").write_text("S3CRET" * 10**5 + "\nCheck failed: refused S3CRET\n")
    cause, folder = kept_logs("error: " + failure.report(tmp_path, tmp_path / "out", "unknown"))
    assert cause == "refused ******"
    assert (tmp_path / folder / "raylet.out").read_text().lstrip("*") == "\nCheck failed: refused ******\n"
    assert "could not be kept" in failure.report(tmp_path, tmp_path / scratch.TOKEN, "unknown")


@pytest.mark.slow
def test_a_users_cluster_that_ends_is_no_contradiction(tmp_path):
    suite(tmp_path, timeouts(2, 60))
    with pytest.raises(AssertionError, match="has ended a cluster"), ray_node() as (address, admission):
        campaign = start(*LOCAL, "--address", address, cwd=tmp_path, env=admission)
        wait_for(lambda: "1 running" in (tmp_path / "log").read_text())
        [node] = (child for child in psutil.Process().children() if address_of(child) == address)
        for process in [*node.children(recursive=True), node]:
            process.kill()
        code = campaign.wait(PATIENCE_S)
    assert (code, "Traceback" in (tmp_path / "log").read_text()) == (2, False)


def address_of(node):
    """Of the head below it, if any."""
    heads = (child for child in node.children(recursive=True) if child.name() == "gcs_server")
    ports = [one.laddr.port for head in heads for one in head.net_connections() if one.status == psutil.CONN_LISTEN]
    return ports and f"127.0.0.1:{ports[0]}"


@pytest.mark.slow
@pytest.mark.parametrize("module", ["typer", "polars", "ray._raylet", "ray._private.state"])
def test_ctrl_c_during_an_import_ends_quietly(tmp_path, module):
    suite(tmp_path, timeouts(2, 60))
    hook = (
        f"sys.addaudithook(lambda event, what: event == 'import' and what[0] == {module!r} and os.kill(os.getpid(), 2))"
    )
    harness(*LOCAL, cwd=tmp_path, env=at_python_start(tmp_path, "--out=out", hook), expect=130)
