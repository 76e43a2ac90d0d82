"""What is kept of one of a solver's two streams."""

import re

COLOUR = re.compile(rb"\x1b(?:\[[0-?]*[ -/]*[@-~]|\(B)")
_KEPT_AT_EACH_END = 2**25
_LONGEST_ANSWER = 2**26
_ANSWER_LINE = re.compile(rb"^[svdo][ \t].*\n", re.MULTILINE)
# The competitions' line, and FlatZinc's.
_BOUND = re.compile(rb"^(?:o[ \t]+|_objective = )([^\s;]+)", re.MULTILINE)


class Capture:
    """The stream's two ends, and its s, v, d and o lines without their colours."""

    def __init__(self) -> None:
        self._head, self._tail = bytearray(), bytearray()
        self._unfinished, self._answer = bytearray(), bytearray()
        self._size = 0

    def add(self, chunk: bytes) -> list[bytes]:
        """Gives the bounds, as they are written, of the lines that this completes."""
        room = _KEPT_AT_EACH_END - len(self._head)
        self._head += chunk[:room]
        self._tail += chunk[room:]
        del self._tail[:-_KEPT_AT_EACH_END]
        self._size += len(chunk)
        lines, ended, rest = chunk.replace(b"\r", b"\n").rpartition(b"\n")
        bounds = self.end_line(lines) if ended else []
        self._unfinished += rest[: _LONGEST_ANSWER - len(self._unfinished)]
        return bounds

    def end_line(self, rest: bytes = b"") -> list[bytes]:
        lines = COLOUR.sub(b"", bytes(self._unfinished) + rest) + b"\n"
        self._unfinished.clear()
        self._answer += b"".join(_ANSWER_LINE.findall(lines))
        del self._answer[:-_LONGEST_ANSWER]
        return _BOUND.findall(lines)

    def answer(self) -> str:
        return self._answer.decode(errors="replace")

    def ends(self, each: int = _KEPT_AT_EACH_END) -> bytes:
        """At most so many bytes from either end, around a line that says how many are missing."""
        kept = bytes(self._head + self._tail)
        cut = self._size - 2 * each
        return kept if cut <= 0 else kept[:each] + b"\n[%d bytes cut]\n" % cut + kept[-each:]


def plain(output: bytes) -> str:
    return COLOUR.sub(b"", output).decode(errors="replace")
