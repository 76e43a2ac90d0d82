"""What a tree of processes has used so far, seen from its root."""

import ctypes
import os
import platform
import resource
import struct
import sys
from contextlib import suppress

import psutil

from harness._machine.processes import descendants

_PERF_EVENT_OPEN = {"x86_64": 298, "aarch64": 241}


class Usage:
    """Make it before the first child starts, and call `sample` often.

    The system adds a child's CPU time to its parent's only if that waits for it. So each process is also counted as
    it was last seen; and where Linux allows it, a task clock counts even those that end between two samples.
    """

    def __init__(self) -> None:
        self.cpu_s = self.peak_mb = 0.0
        self._last_seen: dict[psutil.Process, float] = {}
        self._gone_s = 0.0
        self._clock, self._starter_s = _task_clock(), 0.0

    def begin(self) -> None:
        """The children that have ended so far only started the solver."""
        self._starter_s = _reaped_s()

    def sample(self, ended_peak_mb: float) -> None:
        waited_for, seen, resident = _reaped_s() - self._starter_s, {}, {}
        for process in descendants():  # parents first, so that none counts twice
            with suppress(psutil.Error):
                times = process.cpu_times()
                waited_for += sum(times[:4])
                seen[process], resident[process] = times.user + times.system, process.memory_info().rss / 2**20
        for process, seconds in self._last_seen.items():
            if process not in seen and process.is_running():
                seen[process] = seconds
            elif process not in seen:
                self._gone_s += seconds
        self._last_seen = seen
        self.cpu_s = max(self.cpu_s, waited_for, self._gone_s + sum(seen.values()))
        # That clock also runs while a virtual machine is held up, so it only makes good a plain loss.
        if (clocked := self._clocked_s()) > 1.2 * self.cpu_s + 0.1:
            self.cpu_s = clocked
        self.peak_mb = max(self.peak_mb, ended_peak_mb, *resident.values())
        if sum(resident.values()) > self.peak_mb:  # dearer to find, and it cannot matter otherwise
            self.peak_mb = max(self.peak_mb, _unshared_mb(resident))

    def _clocked_s(self) -> float:
        return 0.0 if self._clock is None else int.from_bytes(os.read(self._clock, 8), sys.byteorder) / 1e9


def _reaped_s() -> float:
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]))


def _unshared_mb(resident: dict[psutil.Process, float]) -> float:
    """With each page once: a share of it for each process on Linux, and elsewhere the largest process's in full."""
    total, largest = 0.0, max(resident, key=resident.__getitem__)
    for process, megabytes in resident.items():
        try:
            memory = process.memory_full_info()
        except psutil.AccessDenied:  # as macOS says to all but root
            total += megabytes
        except psutil.Error:
            continue
        else:
            own_mb = megabytes if process is largest else memory.uss / 2**20
            total += memory.pss / 2**20 if hasattr(memory, "pss") else own_mb
    return total


def _task_clock() -> int | None:
    """A counter of the CPU time of all programs that this process goes on to start; see perf_event_open(2)."""
    if sys.platform != "linux" or platform.machine() not in _PERF_EVENT_OPEN:
        return None
    software, task_clock, size, close_on_exec = 1, 1, 64, 8
    disabled, inherit, exclude_kernel, exclude_hypervisor, enable_on_exec = (1 << bit for bit in (0, 1, 5, 6, 12))
    flags = disabled | inherit | exclude_kernel | exclude_hypervisor | enable_on_exec
    attributes = struct.pack("=IIQ24xQ16x", software, size, task_clock, flags)
    number, *arguments = map(ctypes.c_long, (_PERF_EVENT_OPEN[platform.machine()], 0, -1, -1, close_on_exec))
    descriptor: int = ctypes.CDLL(None).syscall(number, attributes, *arguments)
    return descriptor if descriptor >= 0 else None
