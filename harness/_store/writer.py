"""Writes rows into files of its own, so that any number of writers can fill one folder.

Each file appears whole, and none is deleted before its rows are in another.
"""

import os
import re
import secrets
import time
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

import polars as pl

from analysis import storage
from analysis.schema import SCHEMA, VERSION
from analysis.storage import TRACE_FOLDER, TRACE_SUFFIX, Part
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.files import RUNS, SET_ASIDE, cannot_write, write_whole
from harness._store import kept
from harness._store.outputs import Outputs

SAVE_EVERY_S = 0.75
MOST_SMALL_FILES = 48
OWN_NAME = re.compile(r"\d{8}T\d{6}Z-[0-9a-f]{8}([0-9a-f]{8}-\d+)?\.arrow")
LARGE_ROWS = 25_000  # a file of this many is not merged again


class Writer:
    def __init__(self, folder: Path, layout: storage.Layout | None = None) -> None:
        self.folder = folder
        self.layout = layout or {}  # the spread columns, which every file of the folder gets
        self._names = (f"{token}-{number}" for token in [secrets.token_hex(8)] for number in count())
        self._unsaved: list[dict[str, Any]] = []
        self._outputs = Outputs(folder)
        self._saved_at = -SAVE_EVERY_S
        self._small: dict[Path, int] = {}  # the files that it may merge, with their rows

    def add(self, row: dict[str, Any]) -> None:
        if trace := row.pop("trace", None):  # first, so that no row lacks its trace
            write_whole(trace_of(self.folder, row["run_id"]), trace)
        if output := row.pop("whole_output", None):
            row["output_at"] = self._outputs.add(output)
        if files := row.pop("kept_files", None):
            row["kept"] = kept.save(self.folder, row["run_id"], files)
        self._unsaved.append({"finished_at": time.time()} | row | {"schema_version": VERSION})

    @property
    def is_due(self) -> bool:
        return bool(self._unsaved) and time.monotonic() - self._saved_at >= SAVE_EVERY_S

    def save(self) -> list[str]:
        """Gives the ids of the runs that are now on disk."""
        if not self._unsaved:
            return []
        self._saved_at = time.monotonic()
        self._outputs.save()
        self._write(pl.DataFrame(self._unsaved, SCHEMA), [])
        saved, self._unsaved = self._unsaved, []
        return [row["run_id"] for row in saved]

    def merge(self, beyond: int = 1) -> None:
        """Join its small files, if they are more than so many. No more than two large files' rows are held at once."""
        if len(self._small) <= beyond:
            return
        lots: list[list[Path]] = [[]]
        rows = 0
        for path, size in self._small.items():
            if rows >= LARGE_ROWS:
                rows = 0
                lots.append([])
            lots[-1].append(path)
            rows += size
        for lot in (lot for lot in lots if len(lot) > 1):
            if parts := self._read(lot, None):
                self._write(pl.concat([part.rows for part in parts], how="diagonal_relaxed"), [p.path for p in parts])
            self._small = {path: size for path, size in self._small.items() if path not in lot}

    def _write(self, rows: pl.DataFrame, replaces: list[Path]) -> None:
        folder = self.folder / RUNS
        path = folder / f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{next(self._names)}.arrow"
        if len(rows):
            write_whole(path, storage.encode(rows, [os.path.relpath(old, folder) for old in replaces], self.layout))
        for old in replaces:
            self._delete(old)
            self._small.pop(old, None)
        if 0 < len(rows) < LARGE_ROWS:
            self._small[path] = len(rows)

    def _read(self, paths: Iterable[Path], columns: list[str] | None) -> list[Part]:
        parts, damaged = [], []
        for path in paths:
            try:
                parts.append(storage.read(path, columns))
            except storage.DamagedFileError as error:
                damaged.append((path, error))
            except storage.ForeignFileError as error:
                warn(f"{error}. It is left alone.")
            except FileNotFoundError:
                warn(f"{path} has disappeared. Its runs will be done again.")
            except OSError as error:
                raise HarnessError(f"cannot read {path}: {error.strerror}") from None
        for path, fault in damaged:
            aside = self.folder / SET_ASIDE / f"{path.name}.{secrets.token_hex(2)}.damaged"
            try:
                aside.parent.mkdir(exist_ok=True)
                path.rename(aside)
            except OSError as error:
                raise cannot_write(aside, error) from None
            warn(f"{fault}. It is set aside as {aside}, and its runs will be done again.")
        return parts

    @staticmethod
    def _delete(path: Path) -> None:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise cannot_write(path, error) from None


def trace_of(folder: Path, run_id: str) -> Path:
    return folder / TRACE_FOLDER / f"{run_id}{TRACE_SUFFIX}"
