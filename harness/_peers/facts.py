"""What another solver did in a run. Its verdict is a function of these, and they are all stored."""

from typing import NamedTuple

from harness._peers.stream import Piece


class Facts(NamedTuple):
    """Times of output are on the clock that the limit is on."""

    stdout: list[Piece]
    stderr: list[Piece]
    exit_code: int  # less than 0 for a signal
    cpu_s: float
    wall_s: float
    peak_memory_mb: float
    timeout: float
    clock: str | None  # "wall", or None for CPU time
    stopped: str | None  # the status of the limit at which it was stopped
    counts_until: float  # what it printed later came too late
    lacks_solutions: bool = False  # it printed more of them than is kept

    @property
    def used_s(self) -> float:
        return self.wall_s if self.clock else self.cpu_s

    @property
    def is_cut_off(self) -> bool:
        """A signal ended it or its shell, perhaps in the middle of a line."""
        return not 0 <= self.exit_code < 128
