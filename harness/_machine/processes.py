"""Ending a tree of one's own processes. `ray stop` goes by name, and would end other people's."""

import ctypes
import os
import sys
import time
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """Keep descendants below this process when their parents die, so that they can still be found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def descendants() -> list[psutil.Process]:
    """Parents first. Off Linux orphans cannot be adopted, but stay in the session, if this process leads one."""
    found: list[psutil.Process] = psutil.Process().children(recursive=True)
    if sys.platform != "linux" and os.getsid(0) == os.getpid():
        for pid in set(psutil.pids()) - {0, os.getpid(), *(process.pid for process in found)}:
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == os.getpid() and (orphan := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
                    found.append(orphan)
    return found


def kill_descendants() -> None:
    deadline = time.monotonic() + 3
    while (left := descendants()) and time.monotonic() < deadline:
        for process in left:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(left, timeout=0.1)
