"""Holds back the rows that a signal to a whole node could have falsified, until that node has outlived them.

Slurm signals a node's processes one after another. So another solver may die, or print its best so far, and have its
row sent by a worker whose own turn has yet to come.
"""

import time
from collections import deque
from collections.abc import Callable

from harness._execute.measure import Row

HOLD_S = 3.0  # a node that was signalled is known to have ended well within this
_OWN_VERDICTS = ("SAT", "UNSAT", "OPTIMUM", "TIMEOUT")  # our solver reaches none of them through a signal


class HeldRows:
    def __init__(self, keep: Callable[[Row], None], lost_at: Callable[[], float] | None) -> None:
        """`lost_at` tells when a node last ended, on the monotonic clock. Without it no row is held."""
        self._keep, self._lost_at = keep, lost_at
        self._held: deque[tuple[float, Row]] = deque()

    def add(self, row: Row) -> None:
        if self._lost_at and (row["external"] or row["status"] not in _OWN_VERDICTS):
            self._held.append((time.monotonic(), row))
        else:
            self._keep(row)

    def release(self) -> None:
        """A row that came close to a node's end is dropped, which leaves its run to be made again."""
        while self._held and self._lost_at:
            came_at, row = self._held[0]
            is_spoiled = self._lost_at() > came_at - HOLD_S
            if not is_spoiled and time.monotonic() < came_at + HOLD_S:
                return
            self._held.popleft()
            if not is_spoiled:
                self._keep(row)

    def settle(self) -> None:
        while self._held:
            time.sleep(0.05)
            self.release()
