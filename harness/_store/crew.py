"""The writers that fill one folder together. One is a member for as long as it has a file in `shares/crew`.

It rewrites that file every few seconds. Whoever sees a file stay the same for long deletes it, which needs no agreement
between clocks. A member that was only suspended finds its file gone, and saves nothing more under that name.
"""

import json
import math
import os
import secrets
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from analysis.storage import afresh
from harness._common.files import SHARES, cannot_write
from harness._common.job import slurm_job
from harness._store.claim import in_use

BEAT_S = 2.0
SILENCE_S = 30.0  # after which a member is taken for dead
_BEATS_WATCHED = 3
_RECORD_BYTES = 256


class Dismissed(Exception):
    """The others took this member for dead, and its work is theirs."""


def _crew(folder: Path) -> Path:
    return folder / SHARES / "crew"


def _beat_of(folder: Path, name: str) -> bytes | None:
    """None if it is no member. Opening the file is what makes NFS ask the server."""
    try:
        return afresh((_crew(folder) / name).read_bytes)
    except FileNotFoundError:
        return None


class Member:
    """Inside a `with` block. `pace`, in runs a second, is published with each beat."""

    def __init__(self, folder: Path) -> None:
        self.name, self.pace = secrets.token_hex(8), 0.0
        self._folder, self._path = folder, _crew(folder) / self.name
        self._has_left = threading.Event()
        self._beater = threading.Thread(target=self._keep_beating, daemon=True)

    def __enter__(self) -> Self:
        try:
            self._path.parent.mkdir(exist_ok=True)
            self._beat(os.O_CREAT)
        except OSError as error:
            raise cannot_write(self._path, error) from None
        self._beater.start()
        return self

    def confirm(self) -> None:
        if _beat_of(self._folder, self.name) is None:
            raise Dismissed

    def _beat(self, flags: int = 0) -> None:
        record = {"host": socket.gethostname(), "pid": os.getpid(), "job": slurm_job(), "pace": self.pace}
        with os.fdopen(os.open(self._path, os.O_WRONLY | flags, 0o666), "wb") as file:  # closing sends it to the server
            file.write(json.dumps(record | {"beat": time.time()}).encode().ljust(_RECORD_BYTES))

    def _keep_beating(self) -> None:
        while not self._has_left.wait(BEAT_S):
            with suppress(OSError):
                self._beat()

    def __exit__(self, *_: object) -> None:
        self._has_left.set()
        self._beater.join()
        with suppress(OSError):
            self._path.unlink()


class Watch:
    """One process's knowledge of the members."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._beats: dict[str, tuple[bytes, float]] = {}  # each one's latest, and when that was first seen
        self._looked_at: dict[str, float] = {}
        self._alive_at: dict[str, float] = {}  # it has beaten since then

    def is_alive(self, name: str) -> bool | None:
        """None while that is not known yet."""
        if (beat := _beat_of(self._folder, name)) is None:
            return False
        now = time.monotonic()
        if name not in self._beats or self._beats[name][0] != beat:
            self._beats[name], self._alive_at[name] = (beat, now), self._looked_at.get(name, -math.inf)
        self._looked_at[name] = now
        if now - self._beats[name][1] > SILENCE_S:
            (_crew(self._folder) / name).unlink(missing_ok=True)
            return False
        return now - self._alive_at[name] < 2 * BEAT_S or None


def records(folder: Path) -> dict[str, dict[str, Any]]:
    """What each member says of itself, the dead that nobody has noticed among them."""
    found = {}
    for name in (file.name for file in _crew(folder).glob("*")):
        with suppress(ValueError):  # it has gone, or was caught in the middle of a beat
            found[name] = json.loads(_beat_of(folder, name) or b"")
    return found


def require_none(folder: Path, patience_s: float = 0) -> None:
    """For the holder of the claim, since no new member goes to work then. The silent ones are dismissed."""
    watch, started = Watch(folder), time.monotonic()
    heard_at = started
    while names := [file.name for file in _crew(folder).glob("*")]:
        if living := [name for name in names if watch.is_alive(name)]:
            if (heard_at := time.monotonic()) > started + patience_s:
                raise in_use(folder, records(folder).get(living[0], {}))
        elif time.monotonic() > heard_at + _BEATS_WATCHED * BEAT_S:
            for name in names:
                (_crew(folder) / name).unlink(missing_ok=True)
        time.sleep(BEAT_S / 8)
