"""The text of a file, whatever its compression and encoding. Both are told by content, not by the file's name."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import warnings
import zlib
from collections.abc import Callable
from pathlib import Path

from analysis._errors import ResultsError, ResultsWarning

MOST_MB = 256

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b", lambda data: gzip.GzipFile(fileobj=data)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2File),
    "xz": (rb"\xfd7zXZ", lzma.LZMAFile),
}
_ARCHIVES = {"zip": rb"PK\x03\x04", "zstd": rb"\x28\xb5\x2f\xfd", "tar": rb"(?s).{257}ustar(\x00|  \x00)"}
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def lines_of(path: Path) -> list[str]:
    data = _unpacked(path, path.read_bytes())
    for kind in (kind for kind, start in _ARCHIVES.items() if re.match(start, data)):
        raise ResultsError(f"{path}: a {kind} file cannot be read; unpack the table, or save it as CSV")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        warnings.warn(f"{path} is not UTF-8, so its names are read as Western European", ResultsWarning, stacklevel=4)
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _unpacked(path: Path, data: bytes) -> bytes:
    for kind, (start, opened) in _COMPRESSIONS.items():
        if re.match(start, data):
            try:
                with opened(io.BytesIO(data)) as stream:
                    data = stream.read((MOST_MB << 20) + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ResultsError(f"{path}: the {kind} file is damaged or cut short ({error})") from None
            if len(data) > MOST_MB << 20:
                raise ResultsError(f"{path}: it unpacks to more than {MOST_MB} MB; if that is right, unpack it first")
            break
    return data
