"""One result file: Arrow IPC, with a checksum and the names of the files that it replaces in its footer.

Merging files cannot be atomic. So the merged file appears first, naming the files that it replaces, and readers pass
over those until they are deleted. A file that another tool has rewritten has neither entry, and is read as it is.
The footer also names the columns that were spread out of JSON, which are not read back.
"""

import io
import json
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import polars as pl
import pyarrow as pa

from analysis._errors import ResultsError
from analysis._files.spread import Layout, spread
from analysis._files.stale import afresh
from analysis.schema import SCHEMA, VERSION, completed

_SEAL = b"crc32:"
_DIGITS = 8
_TAIL = 10  # the footer's length, and the format's mark
_CHUNK = 2**20
_MANY_ROWS = 1000


class DamagedFileError(ResultsError):
    pass


class ForeignFileError(ResultsError):
    """A sound Arrow file that holds something other than runs."""


class Part(NamedTuple):
    path: Path
    rows: pl.DataFrame
    replaces: list[Path]
    is_current: bool  # it has all of today's columns
    spread: list[tuple[str, pl.DataType]]  # the file's columns that `rows` leaves out


def encode(rows: pl.DataFrame, replaces: Iterable[str] = (), layout: Layout | None = None) -> bytes:
    """`replaces` holds paths relative to the new file's folder."""
    table = spread(rows, layout or {}).rechunk().to_arrow(compat_level=pl.CompatLevel.oldest())
    table = table.replace_schema_metadata({"schema_version": str(VERSION)})
    footer = {
        "replaces": json.dumps(list(replaces)),
        "spread": json.dumps(list(layout or ())),
        "checksum": _SEAL + b"0" * _DIGITS,
    }
    sink = pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="zstd" if len(rows) > 20 else None, use_threads=False)
    with pa.ipc.new_file(sink, table.schema, options=options, metadata=footer) as writer:
        writer.write_table(table)
    data = bytearray(sink.getvalue())
    at = data.rindex(_SEAL + b"0" * _DIGITS) + len(_SEAL)
    data[at : at + _DIGITS] = _checksum(io.BytesIO(data), at)
    return bytes(data)


def _checksum(file: BinaryIO, at: int) -> bytes:
    """Of all but the digits that start there."""
    file.seek(0)
    crc = 0
    for start in range(0, at, _CHUNK):
        crc = zlib.crc32(file.read(min(_CHUNK, at - start)), crc)
    file.seek(at + _DIGITS)
    while chunk := file.read(_CHUNK):
        crc = zlib.crc32(chunk, crc)
    return b"%08x" % crc


def _seals(file: BinaryIO, size: int) -> Iterator[tuple[int, bytes]]:
    """The checksums in the footer, and their places. If its length is damaged, it may seem as long as the file."""
    file.seek(max(0, size - _TAIL))
    footer_start = size - _TAIL - int.from_bytes(file.read(4), "little")
    for start in range(max(0, footer_start), size, _CHUNK):
        file.seek(start)
        for seal in re.finditer(rb"crc32:([0-9a-f]{8})\0", file.read(_CHUNK + len(_SEAL) + _DIGITS)):
            yield start + seal.start(1), seal[1]


class _Bounded(io.RawIOBase):
    """A file for the parser, whose lengths and offsets may be anything where there is no checksum."""

    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._size = file, size
        self.fault: OSError | None = None  # the parser would pass it on as mere text

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if not 0 <= offset <= self._size:
            raise ValueError("it points outside itself")
        return self._file.seek(offset, whence)

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._file.tell()

    def read(self, size: int = -1) -> bytes:
        try:
            return self._file.read(max(0, min(size, self._size)))
        except OSError as error:
            self.fault = error
            raise


def read(path: Path, columns: Sequence[str] | None = None) -> Part:
    """Read all columns, or only some: the others take no memory. Raises `ResultsError` for a newer schema."""
    return afresh(lambda: _read(path, columns))


def _read(path: Path, columns: Sequence[str] | None) -> Part:
    # Not mapped into memory: on NFS, the process would die of a file that another host deletes.
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        # Checked before parsing, since damaged lengths can make a parser ask for any amount of memory.
        if any(digits != _checksum(file, at) for at, digits in _seals(file, size)):
            raise DamagedFileError(f"{path} is damaged: its checksum is wrong")
        source = _Bounded(file, size)
        try:
            return _parsed(path, pa.PythonFile(source, "r"), columns)
        except ResultsError:
            raise
        except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError) as error:
            if source.fault:
                raise source.fault from None
            raise DamagedFileError(f"{path} is damaged: {str(error).partition(chr(10))[0]}") from None


def _parsed(path: Path, file: pa.NativeFile, columns: Sequence[str] | None) -> Part:
    reader = pa.ipc.open_file(file)
    names = reader.schema.names
    replaces = [path.parent / name for name in json.loads((reader.metadata or {}).get(b"replaces", "[]"))]
    _require_known(path, int((reader.schema.metadata or {}).get(b"schema_version", 0)))
    if not {"run_id", "status", "schema_version"} <= set(names):
        raise ForeignFileError(f"{path} is an Arrow file, but holds no runs")
    derived = [name for name in json.loads((reader.metadata or {}).get(b"spread", "[]")) if name in names]
    kinds = list(pl.DataFrame(reader.schema.empty_table().select(derived)).schema.items()) if derived else []
    if columns or derived:
        kept = {*columns, "schema_version"} if columns else set(names) - set(derived)
        if "identity" in kept and "identity" not in names:
            kept.add("run_id")
        wanted = [place for place, name in enumerate(names) if name in kept]
        reader = pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(included_fields=wanted, use_threads=False))
    rows = _frame(reader.read_all())
    _require_known(path, rows.select(pl.col("schema_version").max().fill_null(0)).item())
    is_current = set(SCHEMA) <= set(names) and all(SCHEMA.get(name, kind) == kind for name, kind in rows.schema.items())
    rows = rows if is_current else completed(rows)
    return Part(path, rows.select(columns) if columns else rows, replaces, is_current, kinds)


def _frame(table: pa.Table) -> pl.DataFrame:
    """Most texts recur in many rows, which then share one copy. So do nulls."""
    rows = pl.DataFrame(table)
    if len(rows) < _MANY_ROWS:
        return rows
    return pl.DataFrame([_shared(one, table[one.name]) for one in rows])


def _shared(column: pl.Series, stored: pa.ChunkedArray) -> pl.Series:
    if column.null_count() == len(column):
        return column.clear(len(column))
    if stored.type != pa.large_string() or 2 * column.head(_MANY_ROWS).n_unique() > _MANY_ROWS:
        return column
    coded = stored.combine_chunks().dictionary_encode()
    return pl.Series(column.name, coded.dictionary).gather(pl.Series(coded.indices))


def _require_known(path: Path, version: int) -> None:
    if version > VERSION:
        raise ResultsError(f"{path} has schema version {version}, and this release reads up to {VERSION}; upgrade it")


def replaced(parts: Iterable[Part]) -> set[Path]:
    return {path.resolve() for part in parts for path in part.replaces}
