"""Runs the version of a program that was planned, even if it is rebuilt meanwhile.

A program may need its neighbours, so it runs in place for as long as it is unchanged. After that, the copy in the
results folder stands in for it, among links to those neighbours.
"""

import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from harness._common.errors import HarnessError
from harness._common.files import PARTIAL, PROGRAMS, cannot_write
from harness._peers.peer import Named, Peer, with_files_as
from harness._suite.program_files import Stamp, hash_of, stamp
from solver import InputError

_LINKED_LEVELS = 3  # a stand-in finds what lies in its folder, and in the two above it


def freeze(peers: Iterable[Peer], folder: Path) -> None:
    """Keep a copy of each file in the results folder, named by its hash."""
    for file in {file.hash: file for peer in peers for file in peer.files}.values():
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


def planned_command(
    peer: Peer, results: Path, scratch: Path, spoiled: Collection[str] = ()
) -> tuple[list[str], set[str]]:
    """The words to execute, with the full path of each file or of its stand-in; and the files that run in place.

    `spoiled` are files that must not, whatever they hold now.
    """
    changed = (file.path for file in peer.files if file.path in spoiled or not _is_intact(file, stamp(file.path)))
    folders = {Path(path).parent for path in changed}
    stand_ins = _stand_ins([file for file in peer.files if Path(file.path).parent in folders], results, scratch)
    words = with_files_as(peer.command, peer.files, lambda file: stand_ins.get(file.path, file.path))
    return words, {file.path for file in peer.files} - stand_ins.keys()


def unmixed(peer: Peer, results: Path, attempt: Callable[[list[str]], dict[str, Any]]) -> dict[str, Any]:
    """Makes the run, and makes it again if one of its files changed while it was in use."""
    stamps = {file.path: stamp(file.path) for file in peer.files}
    spoiled: set[str] = set()
    while True:
        with tempfile.TemporaryDirectory(prefix="program-", dir=os.environ.get("RAY_TMPDIR")) as scratch:
            command, in_place = planned_command(peer, results, Path(scratch), spoiled)
            row = attempt(command)
        if not (touched := {path for path in in_place if stamp(path) != stamps[path]}):
            return row
        spoiled |= touched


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
