"""Result folders and files become one frame."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files import arrow_files
from analysis._files.delimited import read_delimited
from analysis._files.imported import kept_apart, with_limits
from analysis._files.stale import files_under, is_stale
from analysis.schema import completed

_TRIES = 20
_STALE_TRIES = 5


def read_paths(
    paths: Sequence[str | os.PathLike[str]],
    timeout: float | None,
    columns: Mapping[str, str] | None,
    only: list[str] | None = None,
    *,
    guess_limits: bool = True,
) -> pl.DataFrame:
    """`timeout` and `columns` are for tables of times. With `only`, the other columns of Arrow files are left null."""
    frames, imported = [], {}
    for path in {Path(path).resolve(): Path(path) for path in paths}.values():
        try:
            if path.is_dir():
                frames += _read_folder(path, only)
            elif path.suffix.lower() == ".arrow":
                frames.append(arrow_files.read(path, only).rows)
            else:
                imported[path] = read_delimited(path, timeout, columns)
        except OSError as error:
            raise ResultsError(f"{error.filename or path}: {error.strerror}") from None
    if columns and not imported:
        warnings.warn("--column is for tables of times, and none was named", ResultsWarning, stacklevel=3)
    if imported:
        names_tell = len({path.name for path in imported}) == len(imported)
        named = {path.name if names_tell else str(path): rows for path, rows in imported.items()}
        frames.append(kept_apart(with_limits(named, frames) if guess_limits else named, frames))
    if not frames:
        raise ResultsError("no results were named")
    return completed(pl.concat(frames, how="diagonal_relaxed", rechunk=False))


def _read_folder(folder: Path, only: list[str] | None) -> list[pl.DataFrame]:
    parts, faults = read_parts(folder, only)
    for fault in faults:
        warnings.warn(f"{fault}. It is left out.", ResultsWarning, stacklevel=4)
    if not parts:
        raise ResultsError("; ".join([f"{folder} holds no results yet", *faults]))
    return [part.rows for part in parts]


def read_parts(
    folder: Path, columns: list[str] | None = None, listing: Callable[[Path], Iterable[Path]] | None = None
) -> tuple[list[arrow_files.Part], list[str]]:
    """The files under a folder that count, and what is wrong with the others. `listing` chooses among them."""
    parts: dict[Path, arrow_files.Part] = {}
    faults: dict[Path, str] = {}
    stale: Counter[Path] = Counter()
    for _ in range(_TRIES):
        vanished = False
        for path in sorted(
            set(listing(folder) if listing else files_under(folder, "*.arrow")) - parts.keys() - faults.keys()
        ):
            try:
                parts[path] = arrow_files.read(path, columns)
            except FileNotFoundError:
                vanished = True  # merged into a file that the next listing shows
            except (arrow_files.DamagedFileError, arrow_files.ForeignFileError) as error:
                faults[path] = str(error)
            except IsADirectoryError:
                pass
            except OSError as error:
                stale[path] += 1
                if not is_stale(error) or stale[path] == _STALE_TRIES:
                    raise ResultsError(f"{path}: {error.strerror}") from None
                vanished = True
        if not vanished:
            break
    replaced = arrow_files.replaced(parts.values())
    return [part for path, part in parts.items() if path.resolve() not in replaced], list(faults.values())
