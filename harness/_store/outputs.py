"""The whole output of other solvers' runs.

Each is compressed on its own and appended to one file, and its row says where. A driver starts a new file, and never
changes what is in one, so a kill can only leave a few bytes at the end that no row points to.
"""

import gzip
import json
import os
import re
import secrets
import time
import zlib
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from harness._common.errors import HarnessError
from harness._common.files import OUTPUTS, cannot_write

_LARGEST_FILE = 2**30


class Output(NamedTuple):
    stdout: str
    stderr: str
    times: list[list[list[Any]]] | None  # for each stream, the length and the time of each of its pieces


def pieces_of(text: str, times: list[list[Any]]) -> list[tuple[float, str]]:
    """One stream's lines as they came, each lot with its time."""
    spans = pairwise(accumulate((length for length, _ in times), initial=0))
    return [(seconds, text[start:end]) for (_, seconds), (start, end) in zip(times, spans, strict=True)]


def compressed(run_id: str | None, *output: Any) -> bytes:
    """The fields of an `Output` in a line of JSON as gzip, so that many in a row are a gzip file too."""
    return gzip.compress(f"{json.dumps({'run_id': run_id} | Output(*output)._asdict())}\n".encode(), 6)


class Outputs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder / OUTPUTS
        self._name, self._written = "", 0
        self._unsaved = bytearray()

    def add(self, compressed: bytes) -> str:
        """Gives its row's `output_at`. Call `save` before that row is saved."""
        if not self._name or self._written + len(self._unsaved) > _LARGEST_FILE:
            self.save()
            self._name = f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{secrets.token_hex(4)}.jsonl.gz"
            self._written = 0
        start = self._written + len(self._unsaved)
        self._unsaved += compressed
        return f"{self._name}:{start}:{len(compressed)}"

    def save(self) -> None:
        if not self._unsaved:
            return
        path = self._folder / self._name
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT, 0o666), "wb") as file:
                file.seek(self._written)  # over whatever a failed write has left
                file.write(self._unsaved)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise cannot_write(path, error) from None
        self._written += len(self._unsaved)
        self._unsaved.clear()


def read(folder: Path, output_at: str) -> Output:
    if not (place := re.fullmatch(r"([\w-][\w.-]*):(\d{1,15}):(\d{1,9})", output_at)):
        raise HarnessError(f"{folder}: a row's output_at is damaged: {output_at[:60]!r}")
    path = folder / OUTPUTS / place[1]
    try:
        with path.open("rb") as file:
            file.seek(int(place[2]))
            streams = json.loads(gzip.decompress(file.read(int(place[3]))))
        return Output(streams["stdout"], streams["stderr"], streams.get("times"))
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError, TypeError):
        raise HarnessError(f"{path} is damaged at byte {place[2]}") from None
    except OSError as error:
        raise HarnessError(f"{path}: {error.strerror}") from None
