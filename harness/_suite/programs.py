"""Runs the version of a program that was planned, even if it is rebuilt meanwhile.

A program may need its neighbours, so it runs in place for as long as it is unchanged. After that, the copy in the
results folder stands in for it, among links to those neighbours.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from harness._common.errors import HarnessError
from harness._common.files import PARTIAL, PROGRAMS, cannot_write
from harness._suite.program_files import Named, Program, Stamp, hash_of, stamp
from solver import InputError

_LINKED_LEVELS = 3  # a stand-in finds what lies in its folder, and in the two above it


def freeze(programs: Iterable[Program], folder: Path) -> None:
    """Keep a copy of each file in the results folder, named by its hash."""
    for file in {file.hash: file for program in programs for file in program.files}.values():
        copy = folder / PROGRAMS / file.hash
        if _holds(str(copy), stamp(str(copy)), file.hash):
            continue
        partial = copy.with_name(f".{copy.name}.{os.getpid()}{PARTIAL}")
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
            if not stamp(file.path) or hash_of(Path(shutil.copy(file.path, partial))) != file.hash:
                raise HarnessError(f"{_lost(file, copy)}. Run the same command again once it is built.")
            partial.replace(copy)
        except OSError as error:
            raise cannot_write(copy, error) from None
        finally:
            with suppress(OSError):
                partial.unlink()


def placed(run: dict[str, Any]) -> list[str]:
    """The words to execute, with the full path of each file, or of what `unmixed` has put in its place."""
    words: list[str] = json.loads(run["command"])
    for file in reversed(_files(run)):
        path, word = run.get("stand_ins", {}).get(file.path, file.path), words[file.word]
        words[file.word] = word[: file.start] + path + word[file.end :]
    return words


def unmixed(run: dict[str, Any], attempt: Callable[[dict[str, Any]], dict[str, Any]]) -> dict[str, Any]:
    """Makes the run, and makes it again if one of its files changed while it was in use."""
    files = _files(run)
    stamps = {file.path: stamp(file.path) for file in files}
    changed = {file.path for file in files if not _is_intact(file, stamps[file.path])}
    while True:
        with tempfile.TemporaryDirectory(prefix="program-", dir=os.environ.get("RAY_TMPDIR")) as scratch:
            folders = {Path(path).parent for path in changed}
            moved = [file for file in files if Path(file.path).parent in folders]
            stand_ins = _stand_ins(moved, Path(run["results"]), Path(scratch)) if moved else {}
            row = attempt(run | {"stand_ins": stand_ins})
        touched = {path for path in stamps.keys() - stand_ins.keys() if stamp(path) != stamps[path]}
        if not touched:
            return row
        changed |= touched


def _files(run: dict[str, Any]) -> list[Named]:
    return [Named(*file) for file in json.loads(run.get("files") or "[]")]


def _is_intact(file: Named, now: Stamp | None) -> bool:
    return _holds(file.path, now, file.hash) and (not file.executable or os.access(file.path, os.X_OK))


@lru_cache(1024)
def _holds(path: str, now: Stamp | None, content: str) -> bool:
    """A file is read again only when its stamp is new."""
    try:
        return now is not None and hash_of(Path(path)) == content
    except OSError:
        return False


def _lost(file: Named, copy: Path) -> str:
    return f"{file.path} has changed since the campaign was planned, and there is no sound copy of it at {copy}"


def _stand_ins(files: Sequence[Named], results: Path, scratch: Path) -> dict[str, str]:
    """Each run gets its own, so that a solver which writes to one harms no other run."""

    def mirrored(path: Path) -> Path:
        return scratch / path.relative_to(path.anchor)

    homes = {file.path: Path(file.path).parent.resolve() / Path(file.path).name for file in files}
    for file in files:
        copy, stand_in = results / PROGRAMS / file.hash, mirrored(homes[file.path])
        if not _holds(str(copy), stamp(str(copy)), file.hash):
            raise InputError(_lost(file, copy))
        stand_in.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(copy, stand_in)
        stand_in.chmod(0o700 if file.executable else 0o600)
    for folder in {folder for home in homes.values() for folder in home.parents[:_LINKED_LEVELS]}:
        with suppress(OSError):  # a clean build may have removed it
            for neighbour in folder.iterdir():
                with suppress(FileExistsError):
                    mirrored(neighbour).symlink_to(neighbour)
    return {path: str(mirrored(home)) for path, home in homes.items()}
