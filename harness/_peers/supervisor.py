"""Runs a command under limits on its whole process tree: python -m ... CPU_S WALL_S MEMORY_MB COMMAND...

It prints one JSON object, an `Ending`. As a process of its own it adopts every orphan, so that none escapes the count
or the limit, and it outlives a killed worker just long enough to end them.
"""

import json
import os
import select
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

from harness._cluster.processes import adopt_orphans, kill_descendants
from harness._peers.capture import Capture
from harness._peers.usage import Usage

_POLL_S = 0.1
_LIFELINE = 0  # standard input, which closes when the worker dies


class Ending(NamedTuple):
    limit: str | None  # the status of the limit at which it was killed
    exit_code: int  # less than 0 for a signal
    cpu_s: float
    wall_s: float
    peak_mb: float
    answer: str
    stdout: str
    stderr: str


def supervise(command: list[str], cpu_s: float, wall_s: float, memory_mb: float) -> Ending:
    adopt_orphans()
    usage, started = Usage(), time.monotonic()
    try:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as error:
        sys.exit(f"{command[0]}: {error.strerror}")
    assert process.stdout is not None and process.stderr is not None
    stdout, stderr = Capture(), Capture()
    streams = {process.stdout.fileno(): stdout, process.stderr.fileno(): stderr}
    limit, polled = None, started
    while process.poll() is None and not limit:
        for ready in select.select([_LIFELINE, *streams], [], [], _POLL_S if streams else 0.005)[0]:
            if ready == _LIFELINE:
                limit = "orphaned"
            elif chunk := os.read(ready, 2**16):
                streams[ready].add(chunk)
            else:
                del streams[ready]
        if time.monotonic() - polled >= _POLL_S and process.poll() is None:
            polled = time.monotonic()
            usage.sample()
            reached = {
                "MEMOUT": usage.peak_mb > memory_mb,
                "TIMEOUT": usage.cpu_s >= cpu_s,
                "HUNG": polled - started > wall_s,
            }
            limit = limit or next((status for status, is_reached in reached.items() if is_reached), None)
    elapsed = time.monotonic() - started
    usage.sample()
    kill_descendants()
    usage.sample()
    for descriptor, capture in streams.items():
        os.set_blocking(descriptor, False)
        with suppress(BlockingIOError):
            while chunk := os.read(descriptor, 2**16):
                capture.add(chunk)
    return Ending(
        limit, process.wait(), usage.cpu_s, elapsed, usage.peak_mb, stdout.answer(), stdout.ends(), stderr.ends()
    )


if __name__ == "__main__":
    print(json.dumps(supervise(sys.argv[4:], *map(float, sys.argv[1:4]))))
