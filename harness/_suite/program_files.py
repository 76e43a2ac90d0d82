"""Which files a command names, and how their contents enter its runs' identity."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import polars as pl

from harness._common.errors import HarnessError
from harness._suite.instance import digest

# An identity begins with the version of the command and its own files. What follows is for its parameters' files.
VERSION_LENGTH = 8
_PART = re.compile(r"""[^\s=:,;@'"|&<>()]+""")
_NOT_STORED = re.compile(r"/(dev(?!/shm/)|proc|sys)/")

Stamp = tuple[int, ...]


class Named(NamedTuple):
    """A file, and where a command names it."""

    word: int
    start: int
    end: int
    path: str
    hash: str
    executable: bool


class Program(NamedTuple):
    """The files of a solver's command, once its parameters are filled in."""

    solver: str
    command: str
    identity: str
    hash: str
    files: tuple[Named, ...]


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


def programs_of(
    commands: Iterable[tuple[str, str, str]], templates: Mapping[str, Sequence[str]], suite: Path
) -> tuple[Program, ...]:
    """Takes each solver's name, command and identity so far. `templates` is the suite's table of commands."""
    hashed, folder = lru_cache(None)(hash_of), suite.absolute().parent
    common = {solver: {str(path) for *_, path in _named(words, folder)} for solver, words in templates.items()}
    programs = []
    for solver, command, identity in (one for one in commands if one[0] in templates):
        try:
            files = tuple(
                Named(word, start, end, str(path), hashed(path), os.access(path, os.X_OK))
                for word, start, end, path in _named(json.loads(command), folder)
            )
        except OSError as error:
            raise HarnessError(f"{suite}: commands.{solver}: cannot read {error.filename}: {error.strerror}") from None
        fixed = [file.hash for file in files if file.path in common[solver]]
        varied = [file.hash for file in files if file.path not in common[solver]]
        if files:
            version = digest(identity, fixed)[:VERSION_LENGTH] if fixed else identity
            version += digest(varied)[:VERSION_LENGTH] if varied else ""
            programs.append(Program(solver, command, version, digest([file.hash for file in files])[:16], files))
    return tuple(programs)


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


def versioned(runs: pl.DataFrame, programs: Sequence[Program]) -> pl.DataFrame:
    """With `program`, its `files`, and `bare_identity`, which is what the identity would be without them."""
    table = pl.DataFrame(
        [(p.solver, p.command, p.identity, p.hash, json.dumps(p.files)) for p in programs],
        dict.fromkeys(("heuristic", "command", "version", "program", "files"), pl.String),
        orient="row",
    )
    if not programs:
        return runs.with_columns(pl.lit(None, pl.String).alias(name) for name in ("program", "files", "bare_identity"))
    return (
        runs.drop("program", strict=False)
        .join(table, on=["heuristic", "command"], how="left", maintain_order="left")
        .with_columns(
            run_id=id_with(pl.col("version")),
            identity=pl.coalesce("version", "identity"),
            bare_identity=pl.when(pl.col("version").is_not_null()).then("identity"),
        )
        .drop("version")
    )


def id_with(identity: pl.Expr) -> pl.Expr:
    """The run id under another identity, or as it is where that is null."""
    stem = pl.col("run_id").str.replace(r"_identity=[0-9a-f]+$", "")
    return pl.coalesce(pl.concat_str(stem, pl.lit("_identity="), identity), "run_id")
