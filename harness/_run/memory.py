"""Measures and limits a worker's memory, run by run."""

import re
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_STATUS = Path("/proc/self/status")
# Thread stacks and Ray's own buffers count against the address-space limit without being resident.
_SLACK_MB = 256


def _status_mb(name: bytes) -> float | None:
    try:
        match = re.search(name + rb":\s*(\d+) kB", _STATUS.read_bytes())
    except OSError:
        return None
    return int(match[1]) / 1024 if match else None


def reset_peak() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_bytes(b"5")


def peak_mb() -> float:
    """The most resident memory since `reset_peak`; off Linux, since the worker started."""
    unit = 2**20 if sys.platform == "darwin" else 1024
    return _status_mb(b"VmHWM") or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


@contextmanager
def capped(limit_mb: int | None) -> Iterator[None]:
    """Make an allocation far past the limit raise `MemoryError`, before it can harm the machine."""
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
