"""Opens a file that may be compressed. The compression is told from the content, never from the name."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from io import BufferedIOBase
from pathlib import Path

from solver._errors import InputError

SUFFIX = r"\.(?:gz|bz2|xz|lzma)"  # a pattern, for names
_MODULES = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma", b"\x5d\x00\x00": "lzma"}


@contextmanager
def decompressing(path: Path) -> Iterator[BufferedIOBase]:
    """A stream of the plain bytes. Damage raises `InputError`, without the path, and the system's faults `OSError`."""
    with path.open("rb") as file:
        start = file.peek(8)
        module = next((module for magic, module in _MODULES.items() if start.startswith(magic)), None)
        if module is None:
            yield file
            return
        import lzma
        import zlib

        try:
            with import_module(module).open(file) as stream:
                yield stream
        except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            raise InputError(f"the compressed data is damaged or cut short ({error})") from None
