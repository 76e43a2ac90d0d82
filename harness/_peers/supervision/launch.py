"""Starts a solver so that it can neither signal its supervisor nor inherit its memory figure.

Linux begins a program's peak memory at that of the process which started it, and Python takes more than a small solver.
So `setsid` starts it: that forks, since it leads a process group, and ends, and the supervisor adopts the solver.
"""

import os
import select
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import psutil

from harness._machine.processes import adopt_orphans, kill_descendants

_MB = 2**20 if sys.platform == "darwin" else 2**10  # in the unit of `ru_maxrss`


class Launched:
    def __init__(self, command: list[str]) -> None:
        """Raises `OSError`."""
        adopt_orphans()
        starter = [setsid] if sys.platform == "linux" and (setsid := shutil.which("setsid")) else []
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            [*starter, *command], stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, process_group=0
        )
        assert self._process.stdout is not None and self._process.stderr is not None
        self.streams = self._process.stdout.fileno(), self._process.stderr.fileno()
        self.exit_code: int | None = None
        self.peak_mb = 0.0  # of the largest process that has ended
        self._pid = self._process.pid
        if starter:
            self._process.wait()
            self._pid = min(psutil.Process().children(), key=lambda child: (child.create_time(), child.pid)).pid
        self._ended: list[int] = []  # becomes readable when it does
        with suppress(AttributeError, OSError):
            self._ended.append(os.pidfd_open(self._pid))

    def ready(self, descriptors: list[int], seconds: float) -> list[int]:
        """Those that can be read, after waiting for one of them or for the solver's end."""
        ended = self._ended if self.exit_code is None else []
        is_closed = not set(self.streams) & set(descriptors)
        found = select.select([*descriptors, *ended], [], [], 0.005 if is_closed and not ended else seconds)[0]
        return [descriptor for descriptor in found if descriptor not in ended]

    def is_running(self) -> bool:
        with suppress(ChildProcessError):
            while self._reap(-1, os.WNOHANG):
                pass
        return self.exit_code is None

    def kill(self) -> int:
        """With all that it has started. Gives its exit code."""
        if self.is_running():
            os.kill(self._pid, signal.SIGKILL)
            self._reap(self._pid, 0)
        kill_descendants()
        assert self.exit_code is not None
        self._process.returncode = self.exit_code
        return self.exit_code

    def _reap(self, which: int, options: int) -> bool:
        pid, status, usage = os.wait4(which, options)
        if pid:
            self.peak_mb = max(self.peak_mb, usage.ru_maxrss / _MB)
        if pid == self._pid:
            self.exit_code = os.waitstatus_to_exitcode(status)
        return bool(pid)
