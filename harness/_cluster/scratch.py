"""A node's private temporary folder, for Ray's sockets and logs and for the cluster's token."""

import fcntl
import os
import shutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

TOKEN = "token"
_PREFIX = "harness-"
_OWNER = "owner"
_LONGEST = 38  # Ray's socket paths must fit the system's limit


def _parent() -> Path:
    usual = tempfile.gettempdir()
    return Path(usual if len(os.fsencode(f"{usual}/{_PREFIX}12345678")) <= _LONGEST else "/tmp")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Only its owner can enter it, whatever modes Ray gives to the folders inside."""
    sweep()
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=_parent()))
    try:
        with (folder / _OWNER).open("w") as owner:
            with suppress(OSError):
                fcntl.flock(owner, fcntl.LOCK_EX)
                print(socket.gethostname(), file=owner, flush=True)
            yield folder
    finally:
        remove(folder)


def remove(folder: Path) -> None:
    (folder / TOKEN).unlink(missing_ok=True)
    shutil.rmtree(folder / "ray", ignore_errors=True)  # the mark of its owner goes last, in case this is cut short
    shutil.rmtree(folder, ignore_errors=True)


def sweep() -> None:
    """Remove the folders of this user's nodes that were killed before they could do so."""
    for folder in _parent().glob(f"{_PREFIX}????????"):
        with suppress(OSError):
            if folder.lstat().st_uid == os.getuid() and not folder.is_symlink():
                with (folder / _OWNER).open("r+") as owner:
                    if owner.read().strip() == socket.gethostname():
                        fcntl.flock(owner, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        remove(folder)


if __name__ == "__main__":
    sweep()
