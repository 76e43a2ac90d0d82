"""Finds the files that a suite's path or pattern names."""

import glob
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from harness._common.errors import did_you_mean
from harness._suite.names import FOREIGN, NATIVE
from solver import InputError
from solver.instances import parts


@dataclass(frozen=True)
class Finder:
    roots: Sequence[Path]
    promised: Sequence[str]  # paths under the last root that a download would supply
    any_format: bool = False  # whether a solver takes files as they are

    def further(self, name: str, path: str) -> str:
        """One file that goes with some instances."""
        for file in (root / Path(path).expanduser() for root in self.roots):
            if file.is_file():
                return str(file.absolute())
        raise InputError(f"files.{name}: there is no file {path!r} in {' or '.join(map(str, self.roots))}")

    def find(self, pattern: str) -> list[Path]:
        """The instances under the first root that has any. The three files of an RLFAP instance count once."""
        for root in self.roots:
            matches = _matches(root, pattern, self.any_format)
            if root == self.roots[-1]:
                matches += [root / path for path in self.promised if path == pattern or fnmatchcase(path, pattern)]
            if matches:
                return list(dict.fromkeys(parts(match)[0].absolute() for match in matches))
        for folder in (root / pattern for root in self.roots if (root / pattern).is_dir()):
            raise InputError(f"path: nothing in the folder {folder} is named like an instance; try '{pattern}/*'")
        folder = Path(pattern).parent
        near = [
            str(folder / file.name)
            for root in self.roots
            if (root / folder).is_dir()
            for file in (root / folder).iterdir()
        ]
        hint = did_you_mean(pattern, near) or "; --instances names another folder"
        raise InputError(f"path: no file matches {pattern!r} in {' or '.join(map(str, self.roots))}{hint}")


def _matches(root: Path, pattern: str, any_format: bool) -> list[Path]:
    path = Path(pattern).expanduser()
    if (root / path).is_file():
        return [root / path]
    if (root / path).is_dir():
        return _instances_in(root / path, any_format)
    # Path.glob takes no absolute pattern.
    names = glob.glob(str(path), root_dir=root, recursive=True)  # noqa: PTH207
    matches = [root / name for name in sorted(names)]
    return [match for match in matches if match.is_file()] or [
        file for match in matches if match.is_dir() for file in _instances_in(match, any_format)
    ]


def _instances_in(folder: Path, any_format: bool) -> list[Path]:
    """The files at any depth that are named like instances, which leaves out notes, scripts and hidden files.

    Formats that we do not read count if a solver may take them, or if there is nothing else.
    """
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file() and not any(part.startswith(".") for part in file.relative_to(folder).parts)
    ]
    native = {file for file in files if NATIVE.search(file.name) or len(parts(file)) > 1}
    return [file for file in files if file in native or ((any_format or not native) and FOREIGN.search(file.name))]
