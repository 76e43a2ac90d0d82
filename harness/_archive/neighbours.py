"""The files beside a program that it needs, as far as its text shows: those that it names or imports."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_PATH = re.compile(rb"[\w.+-]+(?:/[\w.+-]+)*")
_IMPORT = re.compile(rb"^[ \t]*(?:from[ \t]+\.*(\w+)|import[ \t]+([\w., \t]+))", re.MULTILINE)
_LIBRARY_FOLDER = re.compile(rb"\$\{?ORIGIN\}?/([\w./+-]+)")  # of a compiled program
_MOST_READ = 2**26


def neighbours(content: Path, folder: Path) -> set[Path]:
    """Of a program that lay in `folder`. Hidden files are never among them."""
    if not folder.is_dir():
        return set()
    with content.open("rb") as file:
        text = file.read(_MOST_READ)
    beside = {os.fsencode(entry.name) for entry in folder.iterdir() if entry.name[0] != "."}
    found = {folder / path for path in _paths(text, beside | {b".."}) if _may_be_needed(folder / path)}
    for relative in set(_LIBRARY_FOLDER.findall(text)):
        libraries = (folder / os.fsdecode(relative)).glob("*.so*")
        found.update(library for library in libraries if os.fsencode(library.name) in text)
    for source, plain in _IMPORT.findall(text):
        for module in re.findall(r"(?<![\w.])\w+", (source or plain).decode()):
            found.update(folder.glob(f"{module}.py"), folder.glob(f"{module}.*so"))
            if any((folder / module).glob("*.py")):
                found.update(files_in(folder / module))
    return {Path(os.path.normpath(file)) for file in found if file.is_file()}


def files_in(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*")):
        if file.is_file() and not any(
            part[0] == "." or part == "__pycache__" for part in file.relative_to(folder).parts
        ):
            yield file


def _paths(text: bytes, beginnings: set[bytes]) -> Iterator[str]:
    """A path may begin with a variable, as in `$HERE/lib/a.jar`."""
    for words in (path.split(b"/") for path in set(_PATH.findall(text))):
        start = next((place for place, word in enumerate(words) if word in beginnings), None)
        if start is not None and not any(word[:1] == b"." and word != b".." for word in words[start:]):
            yield os.fsdecode(b"/".join(words[start:]))


def _may_be_needed(file: Path) -> bool:
    """A plain word may name a file by chance."""
    return os.path.isfile(file) and (bool(file.suffix) or os.access(file, os.X_OK))  # noqa: PTH113 - any length
