"""One result file: Arrow IPC, with a checksum and the names of the files that it replaces in its footer.

Merging files cannot be atomic. So the merged file appears first, naming the files that it replaces, and readers pass
over those until they are deleted. A file that another tool has rewritten has neither entry, and is read as it is.
The footer also names the columns that were spread out of JSON, which are not read back.
"""

import json
import re
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl
import pyarrow as pa

from analysis._errors import ResultsError
from analysis._files.spread import Layout, spread
from analysis._files.stale import afresh
from analysis.schema import SCHEMA, VERSION, completed

_SEAL = b"crc32:"
_DIGITS = 8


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
    data[at : at + _DIGITS] = _checksum(data, at)
    return bytes(data)


def _checksum(data: bytes | bytearray, at: int) -> bytes:
    view = memoryview(data)
    return b"%08x" % zlib.crc32(view[at + _DIGITS :], zlib.crc32(view[:at]))


def read(path: Path, columns: Sequence[str] | None = None) -> Part:
    """Read all columns, or only some. Raises `ResultsError` for a newer schema."""
    data = afresh(path.read_bytes)
    # Checked before parsing, since damaged lengths can make a parser ask for any amount of memory.
    footer_start = len(data) - 10 - int.from_bytes(data[-10:-6], "little")
    for seal in re.compile(rb"crc32:([0-9a-f]{8})\0").finditer(data, max(0, footer_start)):
        if seal[1] != _checksum(data, seal.start(1)):
            raise DamagedFileError(f"{path} is damaged: its checksum is wrong")
    try:
        reader = pa.ipc.open_file(data)
        names = reader.schema.names
        replaces = [path.parent / name for name in json.loads((reader.metadata or {}).get(b"replaces", "[]"))]
        _require_known(path, int((reader.schema.metadata or {}).get(b"schema_version", 0)))
        if not {"run_id", "status", "schema_version"} <= set(names):
            raise ForeignFileError(f"{path} is an Arrow file, but holds no runs")
        derived = [name for name in json.loads((reader.metadata or {}).get(b"spread", "[]")) if name in names]
        kinds = list(pl.DataFrame(reader.schema.empty_table().select(derived)).schema.items()) if derived else []
        if columns or derived:
            kept = {*columns, "schema_version"} if columns else set(names) - set(derived)
            wanted = [place for place, name in enumerate(names) if name in kept]
            reader = pa.ipc.open_file(data, options=pa.ipc.IpcReadOptions(included_fields=wanted))
        rows = pl.DataFrame(reader.read_all())
        _require_known(path, rows.select(pl.col("schema_version").max().fill_null(0)).item())
        is_current = set(SCHEMA) <= set(names) and all(
            SCHEMA.get(name, kind) == kind for name, kind in rows.schema.items()
        )
        rows = rows if is_current else completed(rows)
    except ResultsError:
        raise
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError) as error:
        raise DamagedFileError(f"{path} is damaged: {str(error).partition(chr(10))[0]}") from None
    return Part(path, rows.select(columns) if columns else rows, replaces, is_current, kinds)


def _require_known(path: Path, version: int) -> None:
    if version > VERSION:
        raise ResultsError(f"{path} has schema version {version}, and this release reads up to {VERSION}; upgrade it")


def replaced(parts: Iterable[Part]) -> set[Path]:
    return {path.resolve() for part in parts for path in part.replaces}
