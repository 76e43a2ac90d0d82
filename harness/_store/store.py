"""The result files of a folder. Each appears whole, and none is deleted before its rows are in another."""

import os
import re
import secrets
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import polars as pl

from analysis import storage
from analysis.schema import SCHEMA, VERSION
from analysis.storage import TRACE_FOLDER, TRACE_SUFFIX, Part
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.files import KEPT, PARTIAL, PLAN, RUNS, SET_ASIDE, cannot_write, write_whole
from harness._store import kept
from harness._store.outputs import Outputs

SAVE_EVERY_S = 0.75
MOST_SMALL_FILES = 48
_OWN_NAME = re.compile(r"\d{8}T\d{6}Z-[0-9a-f]{8}\.arrow")
_LARGE_ROWS = 25_000  # a file of this many is not merged again


class Store:
    """Use it only while holding the folder's claim."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.layout: storage.Layout = {}  # the spread columns, which every file of the folder gets
        self._unsaved: list[dict[str, Any]] = []
        self._outputs = Outputs(folder)
        self._saved_at = -SAVE_EVERY_S
        self._small: list[Path] = []

    def scan(self, columns: list[str]) -> list[Part]:
        """Some columns of every file, after clearing up what a killed driver left."""
        for partial in (*self.folder.glob(f"{RUNS}/.*{PARTIAL}"), *self.folder.glob(f"{TRACE_FOLDER}/.*{PARTIAL}")):
            self._delete(partial)
        parts = self._read(own_files(self.folder), columns)
        replaced = storage.replaced(parts)
        current = [part for part in parts if part.path.resolve() not in replaced]
        for path in {part.path for part in parts} - {part.path for part in current}:
            self._delete(path)
        self._small = [part.path for part in current if len(part.rows) < _LARGE_ROWS]
        return current

    def add(self, row: dict[str, Any]) -> None:
        if trace := row.pop("trace", None):  # first, so that no row lacks its trace
            write_whole(trace_of(self.folder, row["run_id"]), trace)
        if output := row.pop("whole_output", None):
            row["output_at"] = self._outputs.add(output)
        if files := row.pop("kept_files", None):
            row["kept"] = kept.save(self.folder, row["run_id"], files)
        self._unsaved.append({"finished_at": time.time()} | row | {"schema_version": VERSION})

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved_at >= SAVE_EVERY_S:
            self.save()
            if len(self._small) > MOST_SMALL_FILES:
                self.merge()

    def save(self) -> None:
        if self._unsaved:
            self._saved_at = time.monotonic()
            self._outputs.save()
            self._write(pl.DataFrame(self._unsaved, SCHEMA), [])
            self._unsaved = []

    def merge(self) -> None:
        """Join the small files into one."""
        parts = self._read(self._small, None)
        self._small = [part.path for part in parts]
        if len(parts) > 1:
            self._write(pl.concat([part.rows for part in parts], how="diagonal_relaxed"), self._small.copy())

    def rewrite(self, path: Path, staying: pl.DataFrame, superseded: pl.DataFrame) -> None:
        """Replace a file by some of its rows, and set the others aside."""
        if len(superseded):
            write_whole(self.folder / SET_ASIDE / f"{path.stem}.superseded.feather", storage.encode(superseded))
        self._write(staying, [path])

    def bring_back(self, rows: pl.DataFrame) -> None:
        self._write(rows, [])

    def _write(self, rows: pl.DataFrame, replaces: list[Path]) -> None:
        folder = self.folder / RUNS
        path = folder / f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{secrets.token_hex(4)}.arrow"
        if len(rows):
            write_whole(path, storage.encode(rows, [os.path.relpath(old, folder) for old in replaces], self.layout))
        for old in replaces:
            self._delete(old)
        self._small = [old for old in self._small if old not in replaces] + [path] * (0 < len(rows) < _LARGE_ROWS)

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


def own_files(folder: Path) -> list[Path]:
    """The result files that the harness wrote here. It changes no others."""
    return [file for file in _arrow_files(folder / RUNS) if _is_own(file, folder)]


def users_files(folder: Path) -> list[Path]:
    """The other Arrow files under a folder, but for those of other campaigns inside it."""
    others = [plan.parent for plan in storage.files_under(folder, PLAN) if plan.parent != folder] + [folder / KEPT]
    return [
        file for file in _arrow_files(folder) if not _is_own(file, folder) and not any(map(file.is_relative_to, others))
    ]


def _is_own(file: Path, folder: Path) -> bool:
    return file.parent == folder / RUNS and bool(_OWN_NAME.fullmatch(file.name))


def _arrow_files(folder: Path) -> list[Path]:
    return list(
        filter(os.path.isfile, storage.files_under(folder, "*.arrow"))
    )  # `Path.is_file` raises for a stale handle
