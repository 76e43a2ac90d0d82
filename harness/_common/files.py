"""The names in a results folder, and writing a file so that it is either whole or absent."""

import os
from contextlib import suppress
from pathlib import Path

from harness._common.errors import HarnessError

RUNS = "runs"
SET_ASIDE = "set-aside"
OUTPUTS = "outputs"
KEPT = "kept"
REPLAYS = "replays"
PLUGINS = "plugins"
PROGRAMS = "programs"
SHARES = "shares"
PLAN = "plan.json"
CLAIM = "driver.lock"
PARTIAL = ".partial"


def cannot_write(path: Path, error: OSError) -> HarnessError:
    return HarnessError(
        f"cannot write {path}: {error.strerror}. What is already stored is unharmed; "
        "put that right and run the same command again."
    )


def write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise cannot_write(path, error) from None
    with suppress(OSError):  # some file systems cannot sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
