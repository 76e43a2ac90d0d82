"""One driver at a time for a results folder.

The claim is a lock on a file, which the system releases when its holder dies. Some network file systems have no
locks, or keep them to one host, so the holder also rewrites the file every second. A newcomer that cannot rely on the
lock watches whether the file changes, which needs no agreement between clocks.
"""

import errno
import fcntl
import json
import os
import secrets
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from harness._common.errors import HarnessError
from harness._common.files import CLAIM, cannot_write
from harness._common.job import slurm_job

BEAT_S = 1.0
_BEATS_WATCHED = 5
# NFSv3 keeps the locks of a host that has crashed until it comes back.
_ABANDONED_AFTER_S = 600
_RECORD_BYTES = 512


def _read(path: Path) -> dict[str, Any]:
    """Opens the file anew, which is what makes NFS look at the server."""
    for _ in range(3):
        try:
            record: dict[str, Any] = json.loads(path.read_bytes().strip() or "{}")
            return record
        except ValueError:  # caught in the middle of a beat
            time.sleep(0.02)
        except OSError:
            break
    return {}


def _is_beating(path: Path) -> bool:
    first = _read(path)
    deadline = time.monotonic() + _BEATS_WATCHED * BEAT_S
    while time.monotonic() < deadline:
        time.sleep(BEAT_S / 4)
        if (now := _read(path)) != first:
            return bool(now)
    return False


def _lock(descriptor: int, kind: int) -> bool | None:
    """Whether the lock was had; None where the file system has no locks."""
    for _ in range(5):  # `holder` takes it for an instant
        try:
            fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
            return True
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.EACCES):
                return None
            time.sleep(0.02)
    return False


def _is_held(path: Path, locked: bool | None) -> bool:
    record = _read(path)
    elsewhere = bool(record) and record.get("host") != socket.gethostname()
    if locked is False:
        long_silent = elsewhere and time.time() - record.get("beat", 0) > _ABANDONED_AFTER_S
        return not long_silent or _is_beating(path)
    return bool(record) and (elsewhere or locked is None) and _is_beating(path)


def holder(folder: Path) -> dict[str, Any] | None:
    """What the folder's living driver says of itself, if it has one."""
    path = folder / CLAIM
    try:
        with path.open("rb") as file:
            locked = _lock(file.fileno(), fcntl.LOCK_SH)
    except OSError:
        return None
    return _read(path) if _is_held(path, locked) else None


def describe(record: dict[str, Any]) -> str:
    job = f"Slurm job {record['job']}" if record.get("job") else "no Slurm job"
    return f"process {record.get('pid', '?')} on host {record.get('host', '?')} ({job})"


class InUseError(HarnessError):
    pass


def in_use(folder: Path, record: dict[str, Any]) -> HarnessError:
    return InUseError(f"{folder} is in use by {describe(record)}; wait for it, stop it, or choose another --out")


class Claim:
    """Held inside a `with` block. `seconds_left` is published with each beat."""

    def __init__(self, folder: Path) -> None:
        self.seconds_left: float | None = None
        self._folder, self._path = folder, folder / CLAIM
        self._identity = {"host": socket.gethostname(), "pid": os.getpid(), "job": slurm_job()}
        self._identity["claim"] = secrets.token_hex(8)
        self._released = threading.Event()
        self._beater = threading.Thread(target=self._keep_beating, daemon=True)
        self._usurper: dict[str, Any] = {}

    def __enter__(self) -> Self:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._descriptor = self._take()
            self._beat()
        except OSError as error:
            raise cannot_write(self._folder, error) from None
        self._beater.start()
        return self

    def _take(self) -> int:
        descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
        locked = _lock(descriptor, fcntl.LOCK_EX)
        if _is_held(self._path, locked):
            os.close(descriptor)
            raise in_use(self._folder, _read(self._path))
        if locked is not False:
            return descriptor
        os.close(descriptor)
        self._path.unlink(missing_ok=True)
        return self._take()

    def _beat(self) -> None:
        record = self._identity | {"beat": time.time(), "seconds_left": self.seconds_left}
        os.pwrite(self._descriptor, json.dumps(record).encode().ljust(_RECORD_BYTES), 0)
        os.fsync(self._descriptor)

    def _keep_beating(self) -> None:
        while not self._released.wait(BEAT_S):
            record = _read(self._path)
            if record and record.get("claim") != self._identity["claim"]:
                self._usurper = record
                return
            with suppress(OSError):  # the store reports a disk that cannot be written
                self._beat()

    def confirm(self) -> None:
        """Raise if another driver has taken over, as it may while this one is suspended."""
        if self._usurper:
            raise in_use(self._folder, self._usurper)

    def __exit__(self, *_: object) -> None:
        self._released.set()
        self._beater.join()
        with suppress(OSError):
            if not self._usurper:
                os.ftruncate(self._descriptor, 0)
        with suppress(OSError):
            os.close(self._descriptor)
