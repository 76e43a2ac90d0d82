"""The driver's view of a Ray cluster."""

import contextlib
import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness._cluster import confine, failure, scratch
from harness._cluster.confine import ray
from harness._cluster.network import LOOPBACK, address_facing
from harness._common.errors import HarnessError

STUCK_S = 3.0  # a driver that takes longer to notice the end of its head is waiting for an answer from it
_POLL_S = 1.0
_LAST_WORDS_S = 15.0  # for a node to notice that Ray has failed, and to keep its logs


@dataclass
class Cluster:
    cores: int | None = None  # None if nodes may come and go
    most: int | None = None
    is_shared: bool = False  # it is the user's, and may have other work
    check: Callable[[], None] = lambda: None  # raises if the cluster has ended
    gather: Callable[[], None] = lambda: None  # waits for its nodes
    start_s: float = 0.0  # how long it took to start, which tells how slowly Python starts here
    _slots: int = 0
    _polled_at: float = -_POLL_S

    @property
    def grace_s(self) -> float:
        """How long a task may take to get going: it may need a new worker, or on a user's cluster wait for others."""
        return max(300 if self.is_shared else 15, 3 * self.start_s)

    def confirm(self) -> None:
        """After an error of Ray's own: raise if the cluster turns out to have ended."""
        deadline = time.monotonic() + _LAST_WORDS_S
        while time.monotonic() < deadline:
            self.check()
            time.sleep(0.05)

    def most_on_a_node(self) -> int:
        return max((int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"]), default=0)

    def slots(self, running: int) -> int:
        """How many cores to keep busy, given those that are, so that a task starts when it is sent."""
        if time.monotonic() - self._polled_at >= _POLL_S:
            self._polled_at = time.monotonic()
            self.check()
            self._slots = self.cores or int(ray.cluster_resources().get("CPU", 0))
            if self.is_shared:
                self._slots = min(self._slots, running + int(ray.available_resources().get("CPU", 0)))
        return min(self._slots, self.most or self._slots)


@contextlib.contextmanager
def _holding_ctrl_c() -> Iterator[list[int]]:
    """The threads of a driver that is half started crash Python at its exit. A second Ctrl-C is not held."""
    held: list[int] = []

    def hold(number: int, _: object) -> None:
        held.append(number)
        signal.signal(number, handler)

    handler = signal.signal(signal.SIGINT, hold)
    try:
        yield held
    finally:
        signal.signal(signal.SIGINT, handler)


@contextlib.contextmanager
def connection(
    cluster: Cluster, address: str, folder: Path | None = None, results: Path | None = None
) -> Iterator[Cluster]:
    """Be a driver of the cluster at an address.

    If the cluster is our own, `folder` is its head's scratch folder, whose logs go to `results` if Ray fails.
    """

    def explained(error: Exception) -> HarnessError:
        cause = " ".join(str(error).split())[:600].rstrip(".") or type(error).__name__
        if not folder:
            return HarnessError(f"cannot use the Ray cluster at {address}: {cause}")
        cluster.confirm()
        return HarnessError(failure.report(folder, results, cause))

    started = time.monotonic()
    if folder:
        confine.keep_quiet()
        os.environ.pop("RAY_AUTH_TOKEN", None)
        os.environ.update(
            RAY_AUTH_MODE="token", RAY_AUTH_TOKEN_PATH=str(folder / scratch.TOKEN), RAY_TMPDIR=str(folder)
        )
    own_address = address_facing(address.rpartition(":")[0])
    if own_address != LOOPBACK:
        confine.use_address(own_address)
    try:
        # Workers search the driver's directory for modules, where a user's own solver.py would hide ours.
        with contextlib.chdir(folder or "/"), _holding_ctrl_c() as held:
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        raise explained(error) from None
    cluster.start_s += time.monotonic() - started  # the first driver waits for the first workers
    try:
        if held:
            signal.raise_signal(signal.SIGINT)
        yield cluster
    except ray.exceptions.RayError as error:
        raise explained(error) from None
    finally:
        ray.shutdown()
