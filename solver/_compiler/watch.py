"""Runs compiled code so that a CPU-time limit or Ctrl-C can stop it.

Compiled code never returns to Python's signal handlers, so it runs in a thread. The caller's thread sleeps, and
raises the block's `stop` flag when the limit is reached or an exception wakes it.
"""

import math
import sys
import threading
import time
from collections.abc import Callable

from solver._compiler.block import Block

_SHORTEST_NAP = 0.002
# A signal does not always end a wait: polars, for one, has waits restarted.
_LONGEST_NAP = 0.025


def run(k: Block, work: Callable[[], None], cpu_limit: float | None) -> bool:
    """Do the work in a thread that may use `cpu_limit` seconds. Returns whether Ctrl-C cut it short."""
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=guarded, name="compiled code", daemon=True)
    interrupted = False
    process_start = time.process_time()
    try:
        thread.start()
        left = limit = math.inf if cpu_limit is None else cpu_limit
        # A thread's CPU time cannot outrun the wall clock, so sleeping for what is left never oversleeps.
        while left > 0 and not done.wait(min(max(left, _SHORTEST_NAP), _LONGEST_NAP)):
            left = limit - _cpu_time(thread, process_start)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        k.put(stop=1)
        if thread.ident is not None:
            done.wait()
    if failures:
        raise failures[0]
    return interrupted


def _cpu_time(thread: threading.Thread, process_start: float) -> float:
    if sys.platform != "linux":
        return time.process_time() - process_start
    assert thread.native_id is not None
    try:
        # Linux's clock for a thread by its id. pthread_getcpuclockid itself may crash once the thread has ended.
        return time.clock_gettime(~thread.native_id << 3 | 6)
    except OSError:
        return 0.0
