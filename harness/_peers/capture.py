"""What is kept of one of a solver's two streams."""

import re

COLOUR = re.compile(rb"\x1b(?:\[[0-?]*[ -/]*[@-~]|\(B)")
_KEPT_AT_EACH_END = 8192
_LONGEST_ANSWER = 2**26
_ANSWER_LINE = re.compile(rb"^[svd][ \t].*\n", re.MULTILINE)


class Capture:
    """The stream's two ends, and its s, v and d lines without their colours."""

    def __init__(self) -> None:
        self._head = self._tail = b""
        self._unfinished, self._answer = bytearray(), bytearray()
        self._size = 0

    def add(self, chunk: bytes) -> None:
        room = _KEPT_AT_EACH_END - len(self._head)
        self._head, self._tail = self._head + chunk[:room], (self._tail + chunk[room:])[-_KEPT_AT_EACH_END:]
        self._size += len(chunk)
        lines, ended, rest = chunk.replace(b"\r", b"\n").rpartition(b"\n")
        if ended:
            self._take(self._unfinished + lines)
            self._unfinished.clear()
        self._unfinished += rest[: _LONGEST_ANSWER - len(self._unfinished)]

    def _take(self, lines: bytearray) -> None:
        self._answer += b"".join(_ANSWER_LINE.findall(COLOUR.sub(b"", lines) + b"\n"))
        del self._answer[:-_LONGEST_ANSWER]

    def answer(self) -> str:
        """Call it once the stream has ended."""
        self._take(self._unfinished)
        return self._answer.decode(errors="replace")

    def ends(self) -> str:
        cut = self._size - len(self._head) - len(self._tail)
        kept = self._head + (b"\n[%d bytes cut]\n" % cut if cut else b"") + self._tail
        return COLOUR.sub(b"", kept).decode(errors="replace")
