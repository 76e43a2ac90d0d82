"""The job's nodes, as its driver sees them: each is an srun that the batch script started."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness._cluster.cluster import Cluster, connection
from harness._cluster.confine import ray
from harness._common.console import say, warn
from harness._common.errors import HarnessError
from harness._slurm import commands
from solver import kernels

_JOIN_S = 60
_LEAVE_S = 3


class Nodes:
    def __init__(self, steps: dict[str, int]) -> None:
        """`steps` gives each node's srun process, the head's first."""
        self._running = dict(steps)
        self._head = next(iter(steps))
        self._joined: set[str] = set()
        self._left_early = False

    @contextmanager
    def cluster(self, address: str, folder: Path) -> Iterator[Cluster]:
        kernels.translate()  # while the nodes join
        with connection(address, folder):
            yield Cluster(check=self._check, gather=self._gather)

    def _gather(self) -> None:
        deadline = time.monotonic() + _JOIN_S
        while True:
            self._joined |= {node["NodeName"] for node in ray.nodes() if node["Alive"]}
            self._check()
            if self._running.keys() <= self._joined or time.monotonic() > deadline:
                break
            time.sleep(0.2)
        for name in self._running.keys() - self._joined:
            warn(f"node {name} has not joined after {_JOIN_S} s; going on without it unless it does")
        say(f"Ray is up on {', '.join(sorted(self._joined))}, with {ray.cluster_resources().get('CPU', 0):.0f} cores.")

    def _check(self) -> None:
        for name in self._reap():
            self._left_early = True
            if name == self._head:
                raise HarnessError(f"the Ray head on {name} has ended. Finished runs are saved.")
            warn(f"node {name} {'was lost' if name in self._joined else 'never joined'}; its runs go to the others")

    def _reap(self) -> list[str]:
        ended = [name for name, process in self._running.items() if _has_ended(process)]
        for name in ended:
            del self._running[name]
        return ended

    def dismiss(self, job: str) -> None:
        """Let each node clear up after itself, and clear up after any that was killed."""
        self._left_early |= bool(self._reap())
        with suppress(HarnessError):
            commands.run("scancel", "--signal=TERM", job, timeout=10)  # reaches the steps, not the batch script
        deadline = time.monotonic() + _LEAVE_S
        while self._running and time.monotonic() < deadline:
            time.sleep(0.05)
            self._reap()
        if self._left_early:
            with suppress(HarnessError):
                sweep = sys.executable, "-P", "-m", "harness._cluster.scratch"
                commands.run("srun", "--overlap", "--quiet", "--immediate=5", "--ntasks-per-node=1", *sweep, timeout=10)


def _has_ended(process: int) -> bool:
    try:
        return os.waitpid(process, os.WNOHANG)[0] != 0
    except ChildProcessError:  # the shell collected it before the driver took its place
        return True
