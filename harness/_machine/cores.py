"""The physical cores that this process may use, and taking some of them for a run."""

import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

_SYSTEM = Path("/sys")


@cache
def physical_cores() -> dict[int, int]:
    """For each core in the affinity mask, its lowest hardware thread, and one that is allowed. Empty off Linux."""
    return group_threads(os.sched_getaffinity(0), _SYSTEM) if hasattr(os, "sched_getaffinity") else {}


def group_threads(allowed: set[int], system: Path) -> dict[int, int]:
    cores: dict[int, int] = {}
    for cpu in sorted(allowed):
        try:
            siblings = (system / f"devices/system/cpu/cpu{cpu}/topology/thread_siblings_list").read_text()
            cores.setdefault(int(siblings.replace("-", ",").split(",")[0]), cpu)
        except (OSError, ValueError):
            cores[cpu] = cpu
    return cores


def cgroup_quota(membership: str, system: Path) -> float:
    """The CPUs' worth of time that the tightest cgroup above this process allows. `membership` is /proc/self/cgroup."""
    quota = float("inf")
    for line in membership.splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        for group in (Path(name.lstrip("/")), *Path(name.lstrip("/")).parents):
            folder = system / "fs/cgroup" / ("cpu" if controllers else "") / group
            files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            with suppress(OSError, ValueError):
                allowed, period = map(int, " ".join((folder / file).read_text() for file in files).split())
                quota = min(quota, allowed / period) if allowed > 0 else quota
    return quota


def usable_cores() -> int:
    cores: float = len(physical_cores()) or psutil.cpu_count(logical=False) or 1
    with suppress(OSError):
        cores = min(cores, cgroup_quota(Path("/proc/self/cgroup").read_text(), _SYSTEM))
    return max(1, int(cores))


_last_core = -1


@contextmanager
def pinned(count: int = 1) -> Iterator[int | None]:
    """Pin this thread, and those it starts, to cores that no other run holds. Gives the first, or None if it cannot.

    A core is held by binding an abstract socket of its name. Nothing connects to it: it is a lock that every user's
    campaigns on the machine see, that needs no file, and that ends with its process. Campaigns with another
    HARNESS_CORE_GROUP, as the tests have, do not see it.
    """
    global _last_core
    with ExitStack() as locks:
        taken: dict[int, int] = {}
        for core, cpu in sorted(physical_cores().items(), key=lambda item: item[0] != _last_core):
            if len(taken) < count and _take(core, locks):
                taken[core] = cpu
        before = os.sched_getaffinity(0) if taken else set()
        try:
            if len(taken) == count:
                os.sched_setaffinity(0, taken.values())
        except OSError:
            taken.clear()
        if len(taken) == count:
            locks.callback(os.sched_setaffinity, 0, before)
            _last_core = next(iter(taken))
        yield taken[_last_core] if len(taken) == count else None


def _take(core: int, locks: ExitStack) -> bool:
    lock = socket.socket(socket.AF_UNIX)
    try:
        lock.bind(f"\0csp-harness-core-{core}{os.environ.get('HARNESS_CORE_GROUP', '')}")
    except OSError:
        lock.close()
        return False
    locks.enter_context(lock)
    return True
