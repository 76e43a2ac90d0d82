"""The job's nodes, as its driver sees them: each is an srun that the batch script started."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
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
_POLL_S = 0.05
# How an srun ends whose step got SIGTERM: the keeper leaves in good order, or is too young to have a handler.
_SIGNALLED = (0, 128 + signal.SIGTERM)


class Nodes:
    def __init__(self, steps: dict[str, int]) -> None:
        """`steps` gives each node's srun process, the head's first."""
        self._running = dict(steps)
        self._head = next(iter(steps))
        self._joined: set[str] = set()
        self._left_early = False
        self._exit_codes: dict[str, int] = {}
        self._lost_at = -math.inf
        self._head_has_ended = threading.Event()
        self._is_dismissed = False
        self._cluster = Cluster(check=self._check, gather=self._gather)

    def watch(self, on_end: Callable[[], None]) -> None:
        """Collect each srun as it ends, in a thread. That calls `on_end` for the head's, unless it was dismissed."""

        def collect(name: str, process: int) -> None:
            self._exit_codes[name] = _exit_code(process)
            self._lost_at = time.monotonic()
            if name == self._head:
                self._head_has_ended.set()
                if not self._is_dismissed:
                    on_end()

        for step in list(self._running.items()):
            threading.Thread(target=collect, args=step, daemon=True).start()

    def lost_at(self) -> float:
        return self._lost_at

    def head_lost(self) -> HarnessError:
        return HarnessError(f"the Ray head on {self._head} has ended. Finished runs are saved.")

    def were_signalled(self, wait_s: float = 0) -> bool:
        """Whether the steps got a SIGTERM that was not ours, as they do at the start of a preemption's grace time."""
        has_ended = self._head_has_ended.wait(wait_s)
        return has_ended and not self._is_dismissed and self._exit_codes[self._head] in _SIGNALLED

    @contextmanager
    def cluster(self, address: str, folder: Path, results: Path) -> Iterator[Cluster]:
        kernels.translate()  # while the nodes join
        with connection(self._cluster, address, folder, results) as cluster:
            yield cluster

    def _gather(self) -> None:
        started, allowed_s = time.monotonic(), max(_JOIN_S, self._cluster.grace_s)
        deadline = started + allowed_s
        while True:
            self._joined |= {node["NodeName"] for node in ray.nodes() if node["Alive"]}
            self._check()
            if self._running.keys() <= self._joined or time.monotonic() > deadline:
                break
            time.sleep(0.2)
        self._cluster.start_s += time.monotonic() - started
        for name in self._running.keys() - self._joined:
            warn(f"node {name} has not joined after {allowed_s:.0f} s; going on without it unless it does")
        say(f"Ray is up on {', '.join(sorted(self._joined))}, with {ray.cluster_resources().get('CPU', 0):.0f} cores.")

    def _check(self) -> None:
        for name in self._reap():
            self._left_early = True
            if name == self._head:
                raise self.head_lost()
            warn(f"node {name} {'was lost' if name in self._joined else 'never joined'}; its runs go to the others")

    def _reap(self) -> list[str]:
        ended = [name for name in self._running if name in self._exit_codes]
        for name in ended:
            del self._running[name]
        return ended

    def dismiss(self, job: str) -> None:
        """Let each node clear up after itself, and clear up after any that was killed."""
        self._is_dismissed = True
        self._left_early |= bool(self._reap())
        with suppress(HarnessError):
            commands.run("scancel", "--signal=TERM", job, timeout=10)  # reaches the steps, not the batch script
        deadline = time.monotonic() + _LEAVE_S
        while self._running and time.monotonic() < deadline:
            time.sleep(_POLL_S)
            self._reap()
        if self._left_early:
            with suppress(HarnessError):
                sweep = sys.executable, "-P", "-m", "harness._cluster.scratch"
                commands.run("srun", "--overlap", "--quiet", "--immediate=5", "--ntasks-per-node=1", *sweep, timeout=10)


def _exit_code(process: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
    except ChildProcessError:  # the shell collected it before the driver took its place
        return 1
