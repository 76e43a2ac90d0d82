"""The one place where a file's bytes become text, and where errors get their file and line."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from solver._errors import InputError, UnsupportedError
from solver._formats.compression import decompressing
from solver._model import limits
from solver._model.draft import Draft

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMENT = re.compile(r"#|%|//|[cC](\s|$)")


class _LocatedError(Exception):
    """Marks an error whose message already names its file."""


class Source:
    """A file being read. A reader keeps `line` at what it works on."""

    def __init__(self, path: Path, text: str, colors: int | None = None) -> None:
        self.path, self.text, self.colors = path, text, colors
        self.line: int | None = None

    def draft(self) -> Draft:
        """One that notes the line of all that it is given."""
        return Draft(lambda: self.line)

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are neither blank nor comments, stripped, with their numbers."""
        number, end = 1, 0
        for match in re.finditer(r"\S[^\n]*", self.text):
            number += self.text.count("\n", end, match.start())
            end = match.end()
            if not _COMMENT.match(match[0]):
                self.line = number
                yield number, match[0].rstrip()
        self.line = None

    def first_line(self) -> str:
        line = next(self.lines(), (0, ""))[1]
        self.line = None
        return line

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except RecursionError:
            raise UnsupportedError(
                f"{self.path}: past the limit of {limits.NESTING.most} levels of nesting"
            ) from _LocatedError()
        except InputError as error:
            if isinstance(error.__cause__, _LocatedError):
                raise
            line = error.line or self.line
            place = f"{self.path}:{line}" if line else self.path
            raise type(error)(f"{place}: {error}") from _LocatedError()


def read_text(path: Path, on_guess: Callable[[], None] = lambda: None) -> str:
    """`on_guess` is called if the encoding had to be assumed."""
    with Source(path, "").locating():
        return _decode(_read_bytes(path), on_guess)


def _read_bytes(path: Path) -> bytes:
    chunks, size = [], 0
    try:
        limits.FILE_BYTES.check(path.stat().st_size)
        with decompressing(path) as stream:
            while chunk := stream.read(2**22):
                limits.FILE_BYTES.check(size := size + len(chunk))
                chunks.append(chunk)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from None
    if chunks and chunks[0].startswith(b"PK\x03\x04"):
        raise InputError("this is a zip archive; unpack it and name one instance")
    return b"".join(chunks)


def _decode(data: bytes, on_guess: Callable[[], None]) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or else a Western code page."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and len(data) >= 2 and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"not valid {encoding.upper()} text: {error.reason}") from None
        on_guess()
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
