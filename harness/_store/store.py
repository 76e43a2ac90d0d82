"""All the result files of a folder, for the one writer that holds its claim."""

import os
from pathlib import Path

import polars as pl

from analysis import storage
from analysis.storage import TRACE_FOLDER, Part
from harness._common.files import KEPT, PARTIAL, PLAN, RUNS, SET_ASIDE, write_whole
from harness._store.writer import LARGE_ROWS, OWN_NAME, Writer


class Store(Writer):
    """Use it only while holding the folder's claim. After `scan`, it merges and rewrites other writers' files too."""

    def scan(self, columns: list[str]) -> list[Part]:
        """Some columns of every file, after clearing up what a killed writer left."""
        for partial in (*self.folder.glob(f"{RUNS}/.*{PARTIAL}"), *self.folder.glob(f"{TRACE_FOLDER}/.*{PARTIAL}")):
            self._delete(partial)
        parts = self._read(own_files(self.folder), columns)
        replaced = storage.replaced(parts)
        current = [part for part in parts if part.path.resolve() not in replaced]
        for path in {part.path for part in parts} - {part.path for part in current}:
            self._delete(path)
        self._small = {part.path: len(part.rows) for part in current if len(part.rows) < LARGE_ROWS}
        return current

    def rewrite(self, path: Path, staying: pl.DataFrame, superseded: pl.DataFrame) -> None:
        """Replace a file by some of its rows, and set the others aside."""
        if len(superseded):
            write_whole(self.folder / SET_ASIDE / f"{path.stem}.superseded.feather", storage.encode(superseded))
        self._write(staying, [path])

    def bring_back(self, rows: pl.DataFrame) -> None:
        self._write(rows, [])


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
    return file.parent == folder / RUNS and bool(OWN_NAME.fullmatch(file.name))


def _arrow_files(folder: Path) -> list[Path]:
    return list(
        filter(os.path.isfile, storage.files_under(folder, "*.arrow"))
    )  # `Path.is_file` raises for a stale handle
