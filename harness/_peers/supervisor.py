"""Runs a command under limits on its whole process tree: python -m ... CPU_S WALL_S MEMORY_MB COMMAND...

It prints one JSON object. As a process of its own it adopts every orphan, so that none escapes the count or the
limit, and it outlives a killed worker just long enough to end them.
"""

import json
import os
import re
import resource
import select
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from harness._cluster.processes import adopt_orphans, kill_descendants

_POLL_S = 0.1
_KEPT_AT_EACH_END = 8192
_LONGEST_ANSWER = 2**26
_ANSWER_LINE = re.compile(rb"^(?:\x1b\[[0-9;]*m)*[svd][ \t].*\n", re.MULTILINE)


class _Output:
    def __init__(self) -> None:
        self.head = self.tail = self.unfinished = b""
        self.answer = bytearray()
        self.size = 0

    def add(self, chunk: bytes) -> None:
        room = _KEPT_AT_EACH_END - len(self.head)
        self.head, self.tail = self.head + chunk[:room], (self.tail + chunk[room:])[-_KEPT_AT_EACH_END:]
        self.size += len(chunk)
        lines, _, rest = (self.unfinished + chunk).rpartition(b"\n")
        self.unfinished = rest[: _LONGEST_ANSWER if rest[:1] in b"svd\x1b" else 1]
        self.answer += b"".join(_ANSWER_LINE.findall(lines + b"\n"))
        del self.answer[:-_LONGEST_ANSWER]

    def kept(self) -> str:
        cut = self.size - len(self.head) - len(self.tail)
        return (self.head + (b"\n[%d bytes cut]\n" % cut if cut else b"") + self.tail).decode(errors="replace")


def _usage() -> tuple[float, float]:
    """CPU seconds of the whole tree so far, and its resident MB now."""
    cpu, memory = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            cpu += sum(process.cpu_times()[:4])
            memory += process.memory_info().rss
    return cpu, memory / 2**20


def main(cpu_s: str, wall_s: str, memory_mb: str, *command: str) -> None:
    adopt_orphans()
    try:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    except OSError as error:
        sys.exit(f"{command[0]}: {error.strerror}")
    assert process.stdout is not None
    output, watched, limit, peak = _Output(), [0, process.stdout.fileno()], None, 0.0
    started = polled = time.monotonic()
    while process.poll() is None and not limit:
        for ready in select.select(watched, [], [], _POLL_S if len(watched) > 1 else 0.005)[0]:
            if chunk := os.read(ready, 2**16):
                output.add(chunk)
            elif ready:
                watched.remove(ready)
            else:
                limit = "orphaned"
        if time.monotonic() - polled >= _POLL_S:
            polled, (cpu, memory) = time.monotonic(), _usage()
            peak = max(peak, memory)
            reached = {
                "TIMEOUT": cpu >= float(cpu_s),
                "MEMOUT": peak > float(memory_mb),
                "HUNG": polled - started > float(wall_s),
            }
            limit = limit or next((status for status, is_reached in reached.items() if is_reached), None)
    kill_descendants()
    os.set_blocking(process.stdout.fileno(), False)
    output.add((process.stdout.read() or b"") + b"\n")
    peak = max(
        peak, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)
    )
    facts = {"limit": limit, "cpu_s": _usage()[0], "wall_s": time.monotonic() - started, "peak_mb": peak}
    print(json.dumps(facts | {"output": output.kept(), "answer": output.answer.decode(errors="replace")}))


if __name__ == "__main__":
    main(*sys.argv[1:])
