"""The driver's view of a Ray cluster."""

import contextlib
import logging
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness._cluster import confine, scratch
from harness._cluster.confine import ray
from harness._cluster.network import LOOPBACK, address_facing
from harness._common.errors import HarnessError

_POLL_S = 1.0


@dataclass
class Cluster:
    cores: int | None = None  # None if nodes may come and go
    most: int | None = None
    is_shared: bool = False  # it is the user's, and may have other work
    check: Callable[[], None] = lambda: None  # raises if the cluster has ended
    gather: Callable[[], None] = lambda: None  # waits for its nodes
    _slots: int = 0
    _polled_at: float = -_POLL_S

    @property
    def grace_s(self) -> float:
        """How long a task may take to get going. On a user's cluster it may wait for other work."""
        return 300 if self.is_shared else 15

    def slots(self, running: int) -> int:
        """How many tasks to have at once: one for each core, so that a task starts when it is sent."""
        if time.monotonic() - self._polled_at >= _POLL_S:
            self._polled_at = time.monotonic()
            self.check()
            self._slots = self.cores or int(ray.cluster_resources().get("CPU", 0))
            if self.is_shared:
                self._slots = min(self._slots, running + int(ray.available_resources().get("CPU", 0)))
        return min(self._slots, self.most or self._slots)


@contextlib.contextmanager
def connection(address: str, folder: Path | None) -> Iterator[None]:
    """Be a driver of the cluster at an address. `folder` is its head's scratch folder, if the cluster is our own."""
    if folder:
        os.environ.pop("RAY_AUTH_TOKEN", None)
        os.environ.update(
            RAY_AUTH_MODE="token", RAY_AUTH_TOKEN_PATH=str(folder / scratch.TOKEN), RAY_TMPDIR=str(folder)
        )
    own_address = address_facing(address.rpartition(":")[0])
    if own_address != LOOPBACK:
        confine.use_address(own_address)
    try:
        # Workers search the driver's directory for modules, where a user's own solver.py would hide ours.
        with contextlib.chdir(folder or "/"):
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        raise HarnessError(f"cannot use the Ray cluster at {address}: {str(error).strip()[:600]}") from None
    try:
        yield
    finally:
        ray.shutdown()
