"""Measures and limits a worker's memory, run by run."""

import re
import resource
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_STATUS = Path("/proc/self/status")
# Thread stacks and Ray's own buffers count against the address-space limit without being resident.
_SLACK_MB = 256
_SAMPLE_S = 0.02


def _status_mb(name: bytes) -> float | None:
    try:
        match = re.search(name + rb":\s*(\d+) kB", _STATUS.read_bytes())
    except OSError:
        return None
    return int(match[1]) / 1024 if match else None


class _Estimate:
    """A peak, where the system keeps only that of the process's whole life.

    A new record is exact. Below the old one, which is some earlier run's, there are only samples.
    """

    def __init__(self) -> None:
        self._old_record_mb, self._sampled_mb = _record_mb(), 0.0

    def peak_mb(self) -> float:
        with suppress(psutil.Error, OSError):
            resident = psutil.Process().memory_info().rss / 2**20
            self._sampled_mb = max(self._sampled_mb, resident)
        record = _record_mb()
        return record if record > self._old_record_mb else self._sampled_mb

    @contextmanager
    def sampled(self) -> Iterator[None]:
        done = threading.Event()

        def sample() -> None:
            while not done.wait(_SAMPLE_S):
                self.peak_mb()

        sampler = threading.Thread(target=sample, name="memory", daemon=True)
        sampler.start()
        try:
            yield
        finally:
            done.set()
            sampler.join()


def _record_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


@contextmanager
def watched() -> Iterator[Callable[[], float]]:
    """Gives a function for the most resident memory, in MB, since the block began."""
    if _reset_peak():
        yield lambda: _status_mb(b"VmHWM") or 0.0
        return
    estimate = _Estimate()
    with estimate.sampled():
        yield estimate.peak_mb


def _reset_peak() -> bool:
    try:
        Path("/proc/self/clear_refs").write_bytes(b"5")
    except OSError:
        return False
    return _status_mb(b"VmHWM") is not None


@contextmanager
def capped(limit_mb: int | None) -> Iterator[None]:
    """Make an allocation far past the limit raise `MemoryError`, before it can harm the machine. Only Linux can."""
    data = _status_mb(b"VmData") if limit_mb else None
    if not limit_mb or not data:
        yield
        return
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    cap = int(data + limit_mb + _SLACK_MB) * 2**20
    resource.setrlimit(resource.RLIMIT_DATA, (cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
