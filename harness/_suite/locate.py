"""Finds the files that a suite's path or pattern names."""

import glob
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from harness._common.errors import did_you_mean
from solver import InputError
from solver.instances import parts

_INSTANCE = re.compile(r"\.(xml|xcsp[23]?|col|csp|dimacs)(\.(gz|bz2|xz|lzma))?$", re.IGNORECASE)


@dataclass(frozen=True)
class Finder:
    roots: Sequence[Path]
    promised: Sequence[str]  # paths under the last root that a download would supply

    def find(self, pattern: str) -> list[Path]:
        """The instances under the first root that has any. The three files of an RLFAP instance count once."""
        for root in self.roots:
            matches = _matches(root, pattern)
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


def _matches(root: Path, pattern: str) -> list[Path]:
    path = Path(pattern).expanduser()
    if (root / path).is_file():
        return [root / path]
    if (root / path).is_dir():
        return _instances_in(root / path)
    # Path.glob takes no absolute pattern.
    names = glob.glob(str(path), root_dir=root, recursive=True)  # noqa: PTH207
    matches = [root / name for name in sorted(names)]
    return [match for match in matches if match.is_file()] or [
        file for match in matches if match.is_dir() for file in _instances_in(match)
    ]


def _instances_in(folder: Path) -> list[Path]:
    """The files at any depth that are named like instances, which leaves out notes, scripts and hidden files."""
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
        and (_INSTANCE.search(file.name) or len(parts(file)) > 1)
    ]
