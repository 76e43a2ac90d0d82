"""Instance files. A format is a module with `recognises` and `read`, and a line in `_FORMATS`."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from solver._errors import InputError
from solver._formats.source import Source, read_bytes, read_text
from solver._network.network import Network

_FORMATS = ("xcsp", "dimacs", "model_rb", "rlfap")  # each is imported when those before it have declined


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects that last, and Python would search them for cycles again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load(path: str | os.PathLike[str], *, colors: int | None = None) -> Network:
    """Read an instance; its format and compression are told from its content.

    `colors` is the number of colours for a DIMACS graph. Raises `InputError`, with the file, the line and the cause.
    """
    source = Source(Path(path), read_text(Path(path)), colors)
    if not source.text.strip():
        raise InputError(f"{path}: the file is empty")
    for name in _FORMATS:
        reader = import_module(f"{__name__}.{name}")
        if reader.recognises(source):
            with source.locating(), _collector_paused():
                if colors is not None and name != "dimacs":
                    raise InputError("colors applies to DIMACS graphs, and this is not one")
                draft = reader.read(source)
                source.line = None
                network: Network = draft.build()
                return network
    line, text = next(source.lines(), (1, ""))
    raise InputError(f"{path}:{line}: not XCSP, DIMACS, RLFAP or Model RB; it starts with {text[:40]!r}")


def parts(path: Path) -> list[Path]:
    """The files that make up the instance at a path."""
    from solver._formats.rlfap import triple

    return triple(path) or [path]


def content_hash(path: Path) -> str:
    """The file's SHA-256, or for an instance of several files the SHA-256 of theirs."""
    import hashlib

    hashes = [hashlib.sha256(read_bytes(part)).hexdigest() for part in parts(path)]
    return hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
