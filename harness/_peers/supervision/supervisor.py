"""Runs a command under limits on its whole process tree: python -m ... SECONDS CLOCK MEMORY_MB COMMAND...

It writes the pickled `Facts`. As a process of its own it adopts every orphan, so that none escapes the count or the
limit, and it outlives a killed worker just long enough to end them.
"""

import os
import pickle
import sys
import time
from bisect import bisect_left
from contextlib import suppress

import psutil

from harness._machine.processes import descendants
from harness._peers.facts import Facts
from harness._peers.stream import Piece
from harness._peers.supervision.capture import Capture
from harness._peers.supervision.launch import Launched
from harness._peers.supervision.usage import Usage

_POLL_S = 0.1
_SHORTEST_POLL_S = 0.01  # the system counts CPU time no more finely
_GRACE_S = 2.0  # on the wall clock, between SIGTERM and SIGKILL
_PRINTING_S = 0.25  # enough CPU time to print what it has, and too little to search for more
_LIFELINE = 0  # standard input, which closes when the worker dies


class _Watch:
    """A running solver: what it has printed, and what it has used."""

    def __init__(self, command: list[str]) -> None:
        self.usage, self._started = Usage(), time.monotonic()
        try:
            self.solver = Launched(command)
        except OSError as error:
            sys.exit(f"{command[0]}: {error.strerror}")
        self.usage.begin()
        self.open = {descriptor: Capture(descriptor) for descriptor in self.solver.streams}
        self.captures = list(self.open.values())
        self.is_orphaned = False
        self._samples = [(0.0, 0.0)]  # wall and CPU time

    @property
    def wall_s(self) -> float:
        return time.monotonic() - self._started

    def sample(self, *, unless_within_s: float = 0) -> None:
        if self.wall_s - self._samples[-1][0] >= unless_within_s:
            self.usage.sample(self.solver.peak_mb)
            self._samples.append((self.wall_s, self.usage.cpu_s))

    def cpu_s_at(self, wall_s: float) -> float:
        """Between the two nearest samples, since one for each line would slow a talkative solver."""
        after = max(1, min(bisect_left(self._samples, (wall_s,)), len(self._samples) - 1))
        (start, least), (end, most) = self._samples[after - 1 : after + 1]
        return min(most, least + (most - least) * (wall_s - start) / max(end - start, 1e-9))

    def listen(self, seconds: float) -> None:
        for ready in self.solver.ready([_LIFELINE, *self.open], seconds):
            if ready == _LIFELINE:
                self.is_orphaned = True
            elif not self.open[ready].read(self.wall_s):
                del self.open[ready]

    def drain(self, wall_s: float) -> None:
        for descriptor, capture in self.open.items():
            os.set_blocking(descriptor, False)
            with suppress(BlockingIOError):
                while capture.read(wall_s):
                    pass


def supervise(command: list[str], timeout: float, clock: str | None, memory_mb: float, slack_s: float = 0) -> Facts:
    """`slack_s` is added to the wall time after which a solver that uses no CPU counts as hung."""
    watch = _Watch(command)
    stopped = _until_a_limit(watch, timeout, clock, memory_mb, slack_s)
    ended_s = wall_s = watch.wall_s
    watch.sample()
    cpu_s, peak_mb, has_ended = watch.usage.cpu_s, watch.usage.peak_mb, not stopped
    if stopped in ("TIMEOUT", "HUNG"):
        has_ended, ended_s = _ends_when_asked(watch, memory_mb), watch.wall_s
    exit_code = watch.solver.kill()
    watch.sample()
    watch.drain(ended_s)
    if not stopped:
        cpu_s, peak_mb = watch.usage.cpu_s, watch.usage.peak_mb

    def on_the_clock(seconds: float) -> float:
        return round(seconds if clock else watch.cpu_s_at(seconds), 3)

    streams = [capture.pieces() for capture in watch.captures]
    stdout, stderr = ([(on_the_clock(seconds), text) for seconds, text in pieces] for pieces in streams)
    parting: list[Piece] = []
    # Some solvers print their best only when told to stop. From one that searches on instead, it is too late.
    if stopped and (has_ended or watch.usage.cpu_s <= cpu_s + _PRINTING_S):
        parting = [piece for pieces in streams for piece in pieces if watch.cpu_s_at(piece[0]) <= cpu_s + _PRINTING_S]
    return Facts(
        *(stdout, stderr, exit_code, cpu_s, wall_s, peak_mb, timeout, clock),
        stopped="MEMOUT" if peak_mb > memory_mb else stopped,
        counts_until=max([timeout, *(on_the_clock(seconds) for seconds, _ in parting)]),
        lacks_solutions=any(capture.kept.lacks_solutions for capture in watch.captures),
    )


def _until_a_limit(watch: _Watch, timeout: float, clock: str | None, memory_mb: float, slack_s: float) -> str | None:
    """None if it ends first."""
    while watch.solver.is_running():
        left_s = timeout - (watch.wall_s if clock else watch.usage.cpu_s)
        reached = {
            "orphaned": watch.is_orphaned,
            "MEMOUT": watch.usage.peak_mb > memory_mb,
            "TIMEOUT": left_s <= 0,
            "HUNG": watch.wall_s > 2 * timeout + 10 + slack_s,
        }
        if limit := next((status for status, is_reached in reached.items() if is_reached), None):
            return limit
        pause = min(_POLL_S, max(_SHORTEST_POLL_S, left_s / 2))
        watch.listen(pause)
        if watch.solver.is_running():
            watch.sample(unless_within_s=pause)
    return None


def _ends_when_asked(watch: _Watch, memory_mb: float) -> bool:
    """Every process gets SIGTERM, since a wrapper script would not pass it on."""
    for process in descendants():
        with suppress(psutil.Error):
            process.terminate()
    deadline = watch.wall_s + _GRACE_S
    while watch.solver.is_running() or watch.open:
        if watch.wall_s > deadline or watch.is_orphaned or watch.usage.peak_mb > memory_mb:
            return False
        watch.listen(_POLL_S)
        watch.sample(unless_within_s=_POLL_S)
    return True


if __name__ == "__main__":
    limit_s, limited, limit_mb, *words = sys.argv[1:]
    # Where this program was slow to start, as on a loaded shared disk, the solver may be as well.
    slack = 2 * max(0, time.time() - psutil.Process().create_time())
    found = supervise(words, float(limit_s), "wall" if limited == "wall" else None, float(limit_mb), slack)
    pickle.dump(found, sys.stdout.buffer)
