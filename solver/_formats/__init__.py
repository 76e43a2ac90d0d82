"""Instance files. A format is a module with `recognises` and `read`, and a line in `_FORMATS`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from solver._errors import InputError
from solver._formats.source import Source, read_text
from solver._model.model import Model

_FORMATS = ("xcsp", "dimacs", "model_rb", "rlfap")  # each is imported when those before it have declined


@contextmanager
def collector_paused() -> Iterator[None]:
    """Loading makes many objects that last, and Python would search them for cycles again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read(path: Path, colors: int | None = None) -> Model:
    """Raises `InputError`, with the file, the line and the cause."""
    source = Source(path, read_text(path), colors)
    if not source.text.strip():
        raise InputError(f"{path}: the file is empty")
    for name in _FORMATS:
        reader = import_module(f"{__name__}.{name}")
        if reader.recognises(source):
            with source.locating(), collector_paused():
                if colors is not None and name != "dimacs":
                    raise InputError("colors applies to DIMACS graphs, and this is not one")
                model: Model = reader.read(source).model()
                return model
    line, text = next(source.lines(), (1, ""))
    raise InputError(f"{path}:{line}: not XCSP, DIMACS, RLFAP or Model RB; it starts with {text[:40]!r}")


def parts(path: Path) -> list[Path]:
    """The files that make up the instance at a path."""
    from solver._formats.rlfap import triple

    return triple(path) or [path]


def content_hash(path: Path) -> str:
    """The file's SHA-256, or for an instance of several files the SHA-256 of theirs. Any size and format will do."""
    import hashlib

    hashes = []
    for part in parts(path):
        try:
            with part.open("rb") as content:
                hashes.append(hashlib.file_digest(content, "sha256").hexdigest())
        except OSError as error:
            raise InputError(f"{part}: {error.strerror or error}") from None
    return hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
