"""Which files a command names, and their contents."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from harness._peers.peer import Named
from harness._suite.description import Description

_PART = re.compile(r"""[^\s=:,;@'"|&<>()]+""")
_NOT_STORED = re.compile(r"/(dev(?!/shm/)|proc|sys)/")

Stamp = tuple[int, ...]


def stamp(path: str) -> Stamp | None:
    """Changes whenever the file is written or replaced. Opening it makes a network file system look again."""
    try:
        with Path(path).open("rb") as file:
            facts = os.fstat(file.fileno())
    except OSError:
        return None
    return facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Files:
    """For one suite, whose folder relative paths start at. Each file is read once."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._hash_of = folder.absolute(), lru_cache(None)(hash_of)

    def named_by(self, key: str, command: Sequence[str], description: Description | None = None) -> list[Named]:
        """Where a description says which word is its program, one that only starts that, such as java, is left out."""
        program = description and description.program
        try:
            return [
                Named(word, start, end, str(path), self._hash_of(path), os.access(path, os.X_OK))
                for word, start, end, path in _named(command, self.folder)
                if word or not program or command[0] == program
            ]
        except OSError as error:
            raise ValueError(f"{key}: cannot read {error.filename}: {error.strerror}") from None


def _named(words: Sequence[str], folder: Path) -> Iterator[tuple[int, int, int, Path]]:
    for place, word in enumerate(words):
        if not place and "/" not in word:
            if found := shutil.which(word):
                yield place, 0, len(word), Path(found).absolute()
        elif _is_file(folder / word):
            yield place, 0, len(word), folder / word
        else:
            yield from ((place, start, end, folder / word[start:end]) for start, end in _paths_in(word, folder))


def _paths_in(word: str, folder: Path) -> list[tuple[int, int]]:
    """As in `--config=a.toml`, `a.jar:b.jar`, or a line for a shell. In `--mode=fast`, `fast` is never a file."""

    def is_path(start: int, end: int, marks: str) -> bool:
        part, before = word[start:end], word[:start].rstrip()
        is_whole = not word[:start].endswith("}") and not before.endswith(">")
        return is_whole and any(mark in part for mark in marks) and _is_file(folder / part)

    if "=" in word and is_path(value := word.index("=") + 1, len(word), "/."):
        return [(value, len(word))]
    listed = [match.span() for match in re.finditer(r"[^:,=]+", word)]  # these may have spaces in them
    parts = [match.span() for match in _PART.finditer(word)]
    marks = "/" if re.search(r"\s", word) else "/."
    return max(([span for span in spans if is_path(*span, marks)] for spans in (listed, parts)), key=len)


def _is_file(path: Path) -> bool:
    return not _NOT_STORED.match(str(path)) and os.path.isfile(path)  # noqa: PTH113 - a long word is no error
