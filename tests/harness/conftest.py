from contextlib import suppress

import psutil
import pytest

from tests.support.commands import harness, processes
from tests.support.slurm import tail, two_node_cluster, why_not


@pytest.fixture(autouse=True)
def _end_own_processes(tmp_path):
    yield
    for process in processes(tmp_path):
        with suppress(psutil.Error):
            process.kill()


@pytest.fixture(scope="session")
def slurm():
    if reason := why_not():
        pytest.skip(reason)
    with two_node_cluster() as cluster:
        yield cluster


@pytest.fixture
def login(slurm, tmp_path):
    """Runs the command on the login host. Afterwards, nothing may be left on any host."""

    def run(*arguments, expect=0):
        return harness(
            *arguments, cwd=tmp_path, expect=expect, env=slurm.environment, prefix=slurm.prefix("login", tmp_path)
        )

    yield run
    print(*map(tail, tmp_path.rglob("job.log")))  # shown if the test has failed
    left_running = slurm.run("squeue", "-h", "-o", "%i %T")
    slurm.run("scancel", "--user=root")
    slurm.wait_for(lambda: not slurm.run("squeue", "-h"))
    slurm.wait_for(lambda: not any(map(slurm.processes, slurm.hosts)), 10)
    assert (left_running, slurm.temporary_files()) == ("", [])
