"""The objective values that a solver has reached, and which of them it reached in time."""

from harness._peers.statistics import Number, number

Bound = tuple[float, Number]  # CPU seconds, and the value

_KEPT_AT_EACH_END = 5000
# Enough CPU time to print what it has, and too little to search for more.
PRINTING_S = 0.25


class Bounds:
    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        self._in_time: list[Bound] = []
        self._parting: list[Bound] = []
        self.stopped_at_s: float | None = None  # its CPU time when it was told to stop

    def add(self, written: list[bytes], cpu_s: float) -> None:
        values = [value for text in written if (value := number(text.decode(errors="replace"))) is not None]
        if self.stopped_at_s is None:
            kept, deadline = self._in_time, self._limit_s
        else:
            kept, deadline = self._parting, self.stopped_at_s + PRINTING_S
        if cpu_s <= deadline:
            kept += [(round(min(cpu_s, self._limit_s), 3), value) for value in values]
            del kept[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END]

    def counted(self, *, obeyed: bool) -> list[Bound]:
        """Some solvers print their best only when told to stop. From one that searches on instead, it is too late."""
        return self._in_time + (self._parting if obeyed else [])
