"""Reads one of a solver's two streams, fast enough never to hold it up."""

import fcntl
import os
from contextlib import suppress

from harness._peers.stream import LONGEST_SOLUTION, Piece, Thinned

_KEPT_AT_EACH_END = 2**25
_PIPE_BYTES = 2**20
_TICK_S = 0.005  # lines that come within this are timed together


class Capture:
    def __init__(self, descriptor: int) -> None:
        self.kept, self._descriptor = Thinned(_KEPT_AT_EACH_END), descriptor
        self._waiting, self._whole = bytearray(), 0  # and how much of that is whole lines
        self._first_at = self._last_at = 0.0
        with suppress(AttributeError, OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def read(self, seconds: float) -> bool:
        """False at the stream's end."""
        chunk = os.read(self._descriptor, _PIPE_BYTES)
        if seconds > self._first_at + _TICK_S or self._whole >= _PIPE_BYTES:
            self._pass_on(self._whole or len(self._waiting) * (len(self._waiting) > LONGEST_SOLUTION))
            self._first_at = seconds
        if end := max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1:
            self._whole = len(self._waiting) + end
        self._waiting += chunk
        self._last_at = seconds if chunk else self._last_at
        return bool(chunk)

    def pieces(self) -> list[Piece]:
        self._pass_on(len(self._waiting))
        return self.kept.pieces()

    def _pass_on(self, size: int) -> None:
        if size:
            self.kept.add(self._last_at, self._waiting[:size].decode(errors="surrogateescape"))
            del self._waiting[:size]
            self._whole = 0
