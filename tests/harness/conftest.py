from contextlib import suppress

import psutil
import pytest

import solver
from tests.support.commands import harness, in_process, processes
from tests.support.ray_node import ray_node
from tests.support.slurm import tail, two_node_cluster, why_not


@pytest.fixture(autouse=True)
def _end_own_processes(tmp_path):
    yield
    for process in processes(tmp_path):
        with suppress(psutil.Error):
            process.kill()


@pytest.fixture(scope="session")
def compiled():
    """AC's code for colourings, so that a fault meets a search and never the compiler."""
    solver.solve(solver.generate("queen", size=5, colors=4), solver.Config(heuristic="AC"))


@pytest.fixture(scope="package")
def _cluster():
    with ray_node() as node:
        yield node


@pytest.fixture
def local(_cluster, tmp_path):
    """`harness local` on a real Ray that the tests of this process share. Each campaign gets new workers."""
    address, admission = _cluster

    def run(*arguments, expect=0, env=None):
        environment = admission | (env or {})
        return in_process("local", *arguments, "--address", address, cwd=tmp_path, expect=expect, env=environment)

    return run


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
    print(*map(tail, tmp_path.rglob("job*.log")))  # shown if the test has failed
    left_running = slurm.run("squeue", "-h", "-o", "%i %T")
    slurm.run("scancel", "--user=root")
    slurm.wait_for(lambda: not slurm.run("squeue", "-h"))
    slurm.wait_for(lambda: not any(map(slurm.processes, slurm.hosts)), 45)  # left alone, agents go after 60
    assert (left_running, slurm.temporary_files()) == ("", [])
