"""Runs a command under limits on its whole process tree: python -m ... CPU_S WALL_S MEMORY_MB COMMAND...

It writes a pickled `Ending`, as a plain tuple. As a process of its own it adopts every orphan, so that none escapes
the count or the limit, and it outlives a killed worker just long enough to end them.
"""

import os
import pickle
import select
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

from harness._machine.processes import adopt_orphans, descendants, kill_descendants
from harness._peers.bounds import PRINTING_S, Bound, Bounds
from harness._peers.capture import Capture, plain
from harness._peers.usage import Usage

_POLL_S = 0.1
_SHORTEST_POLL_S = 0.01  # the system counts CPU time no more finely
_GRACE_S = 2.0  # on the wall clock, between SIGTERM and SIGKILL
_LIFELINE = 0  # standard input, which closes when the worker dies
_SHOWN_AT_EACH_END = 2**13
_STORED_AT_EACH_END = 2**21


class Ending(NamedTuple):
    limit: str | None  # the status of the limit at which it was stopped
    exit_code: int  # less than 0 for a signal
    cpu_s: float
    wall_s: float
    peak_mb: float
    answer: str
    stdout: str  # its two ends
    stderr: str
    bounds: list[Bound]
    is_cut_off: bool  # it was stopped, perhaps in the middle of its solution
    whole: tuple[bytes, bytes]  # standard output and error
    stored: tuple[bytes, bytes]  # as much of them as results keep


class _Watch:
    """A running solver: what it has printed, and what it has used."""

    def __init__(self, command: list[str], cpu_s: float) -> None:
        self.usage, self.bounds = Usage(), Bounds(cpu_s)
        self.started = self.sampled = time.monotonic()
        pipe = subprocess.PIPE
        try:
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
        except OSError as error:
            sys.exit(f"{command[0]}: {error.strerror}")
        assert self.process.stdout is not None and self.process.stderr is not None
        self.stdout, self.stderr = Capture(), Capture()
        self.streams = {self.process.stdout.fileno(): self.stdout, self.process.stderr.fileno(): self.stderr}
        self.is_orphaned = False

    def sample(self, *, unless_within_s: float = 0) -> None:
        if time.monotonic() - self.sampled >= unless_within_s:
            self.usage.sample()
            self.sampled = time.monotonic()

    def listen(self, seconds: float) -> None:
        for ready in select.select([_LIFELINE, *self.streams], [], [], seconds if self.streams else 0.005)[0]:
            if ready == _LIFELINE:
                self.is_orphaned = True
            else:
                self._read(ready)

    def drain(self) -> None:
        for descriptor in list(self.streams):
            os.set_blocking(descriptor, False)
            with suppress(BlockingIOError):
                while descriptor in self.streams:
                    self._read(descriptor)

    def _read(self, descriptor: int) -> None:
        if not (chunk := os.read(descriptor, 2**16)):
            del self.streams[descriptor]
        elif (written := self.streams[descriptor].add(chunk)) and self.streams[descriptor] is self.stdout:
            self.sample(unless_within_s=_SHORTEST_POLL_S)
            self.bounds.add(written, self.usage.cpu_s)


def supervise(command: list[str], cpu_s: float, wall_s: float, memory_mb: float) -> Ending:
    adopt_orphans()
    watch = _Watch(command, cpu_s)
    limit = _until_a_limit(watch, cpu_s, wall_s, memory_mb)
    elapsed = time.monotonic() - watch.started
    watch.sample()
    used_s, peak_mb = watch.usage.cpu_s, watch.usage.peak_mb
    has_ended = not limit or (limit in ("TIMEOUT", "HUNG") and _ends_when_asked(watch, memory_mb))
    kill_descendants()
    watch.sample()
    watch.drain()
    if not limit:
        used_s, peak_mb = watch.usage.cpu_s, watch.usage.peak_mb
    exit_code, streams = watch.process.wait(), (watch.stdout, watch.stderr)
    stdout, stderr = (stream.ends() for stream in streams)
    is_cut_off = bool(limit) and (not has_ended or exit_code < 0 or (exit_code > 128 and not stdout.endswith(b"\n")))
    last_line = watch.stdout.end_line()
    if not is_cut_off and exit_code >= 0:
        watch.bounds.add(last_line, watch.usage.cpu_s)
    return Ending(
        limit,
        exit_code,
        used_s,
        elapsed,
        peak_mb,
        watch.stdout.answer(),
        plain(watch.stdout.ends(_SHOWN_AT_EACH_END)),
        plain(watch.stderr.ends(_SHOWN_AT_EACH_END)),
        watch.bounds.counted(obeyed=has_ended or watch.usage.cpu_s <= used_s + PRINTING_S),
        is_cut_off,
        (stdout, stderr),
        (watch.stdout.ends(_STORED_AT_EACH_END), watch.stderr.ends(_STORED_AT_EACH_END)),
    )


def _until_a_limit(watch: _Watch, cpu_s: float, wall_s: float, memory_mb: float) -> str | None:
    """None if it ends first."""
    while watch.process.poll() is None:
        reached = {
            "orphaned": watch.is_orphaned,
            "MEMOUT": watch.usage.peak_mb > memory_mb,
            "TIMEOUT": watch.usage.cpu_s >= cpu_s,
            "HUNG": watch.sampled - watch.started > wall_s,
        }
        if limit := next((status for status, is_reached in reached.items() if is_reached), None):
            return limit
        pause = min(_POLL_S, max(_SHORTEST_POLL_S, cpu_s - watch.usage.cpu_s))
        watch.listen(pause)
        if watch.process.poll() is None:
            watch.sample(unless_within_s=pause)
    return None


def _ends_when_asked(watch: _Watch, memory_mb: float) -> bool:
    """Every process gets SIGTERM, since a wrapper script would not pass it on."""
    watch.bounds.stopped_at_s = watch.usage.cpu_s
    for process in descendants():
        with suppress(psutil.Error):
            process.terminate()
    deadline = time.monotonic() + _GRACE_S
    while watch.process.poll() is None or watch.streams:
        if time.monotonic() > deadline or watch.is_orphaned or watch.usage.peak_mb > memory_mb:
            return False
        watch.listen(_POLL_S)
        watch.sample(unless_within_s=_POLL_S)
    return True


if __name__ == "__main__":
    cpu_limit_s, wall_limit_s, limit_mb = map(float, sys.argv[1:4])
    # Where this program was slow to start, as on a loaded shared disk, the solver may be as well.
    wall_limit_s += 2 * max(0, time.time() - psutil.Process().create_time())
    pickle.dump(tuple(supervise(sys.argv[4:], cpu_limit_s, wall_limit_s, limit_mb)), sys.stdout.buffer)
