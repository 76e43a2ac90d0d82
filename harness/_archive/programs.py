"""The archive's programs: the files that commands name, as they were when they ran, and the commands' new words."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from harness._archive.neighbours import files_in, neighbours
from harness._archive.privacy import SYSTEM
from harness._common.errors import HarnessError
from harness._common.files import PROGRAMS
from harness._common.installation import shipped
from harness._peers.peer import Named
from harness._suite.program_files import hash_of

RESERVED = ("suite.toml", "README.md", "versions.txt", "results", "report", "again")
_INTERPRETER = re.compile(r"(python|pypy|perl|ruby|node|java|julia|Rscript|(ba|da|z)?sh|env)[\d.]*")
_ABSOLUTE = re.compile(r"(?<![\w.}~/-])(?:/[\w.@+~-]+){2,}")


class Programs:
    """A file under the suite's folder keeps its place. Each other folder becomes one under `programs/`."""

    def __init__(self, suite: Path, results: Path, stage: Path) -> None:
        self.installed: dict[str, Named] = {}  # what the archive leaves to the other machine, by name
        self.added: list[str] = []  # the neighbours that went in
        self.unmoved: list[str] = []  # paths that are no file, and so could not
        self._suite, self._results, self._stage = suite, results, stage
        self._folders: dict[str, str] = {}
        self._taken: dict[str, str] = {}  # each file's place, by its path as the plan spells it

    def take(self, files: Iterable[Named], words: Sequence[str]) -> None:
        """`words` are those of the suite's own commands. A shipped solver's program is to be installed."""
        for file in {file.path: file for file in files}.values():
            path = Path(file.path)
            is_stock = _INTERPRETER.fullmatch(path.name) or SYSTEM.match(file.path)
            is_ours = any(path.is_relative_to(root) for root in (sys.prefix, shipped("solvers")))
            is_of_a_shipped_solver = shutil.which(path.name) == file.path and not any(path.name in one for one in words)
            if is_stock or is_ours or is_of_a_shipped_solver:
                self.installed[path.name] = file
                continue
            self._taken[file.path] = place = self._place_of(path)
            self._copy(self._as_it_ran(file), place).chmod(0o755 if file.executable else 0o644)
        for spelled, place in self._taken.items():
            self._add_neighbours(Path(os.path.normpath(spelled)), place)

    def include(self, path: Path) -> None:
        if not path.exists():
            raise HarnessError(f"--include: there is no file or folder {path}")
        for file in files_in(path) if path.is_dir() else [path]:
            file = Path(os.path.normpath(file.absolute()))
            home = next((old for old in self._folders if file.is_relative_to(os.path.normpath(old))), None)
            place = home and f"{self._folders[home]}/{file.relative_to(os.path.normpath(home))}"
            self._add(file, place or self._place_of(file))

    def keep_installed(self, results: Path) -> None:
        """A copy of each that is no interpreter, for a referee who cannot get that version."""
        for name, file in self.installed.items():
            if not _INTERPRETER.fullmatch(name) and (copy := self._results / PROGRAMS / file.hash).is_file():
                self._copy(copy, str(results.relative_to(self._stage) / PROGRAMS / file.hash))

    def respelled(self, word: str, is_program: bool) -> str:
        """A word of the suite, for the archive's folder."""
        for path, place in self._taken.items():
            old, new = Path(path), Path(place)
            if is_program and word == old.name and shutil.which(word) == path:
                return f"./{place}"
            relative = str(old.parent).removeprefix(f"{self._suite.parent}/")
            for spelling in {str(old.parent), relative} - {str(new.parent)}:
                pattern = rf"(?<![\w./-])(?:\./)?{re.escape(spelling)}/(?={re.escape(old.name)}(?![\w.-])|[^/\s]*\{{)"
                word = re.sub(pattern, f"./{new.parent}/".replace("././", "./").replace("\\", r"\\"), word)
        for name, file in self.installed.items():
            word = word if SYSTEM.match(file.path) else word.replace(file.path, name)
        return _ABSOLUTE.sub(self._without_its_folder, word)

    def _without_its_folder(self, match: re.Match[str]) -> str:
        path = Path(match[0])
        if SYSTEM.match(match[0]) or str(path.parent) == "/tmp" or not Path(*path.parts[:2]).is_dir():
            return match[0]
        self.unmoved.append(match[0])
        return f"/PATH/TO/{path.name}"

    def _place_of(self, path: Path) -> str:
        for folder in (self._suite.parent, Path(os.path.normpath(self._suite.parent))):
            if path.is_relative_to(folder):
                inside = path.relative_to(folder)
                if ".." not in inside.parts and inside.parts[0] not in RESERVED:
                    return str(inside)
        return f"{self._folders.setdefault(str(path.parent), f'programs/{len(self._folders) + 1}/bin')}/{path.name}"

    def _as_it_ran(self, file: Named) -> Path:
        for copy in (self._results / PROGRAMS / file.hash, Path(file.path)):
            if copy.is_file() and hash_of(copy) == file.hash:
                return copy
        raise HarnessError(f"{file.path} has changed since it ran, and {self._results / PROGRAMS} has no copy of it")

    def _add_neighbours(self, path: Path, place: str) -> None:
        for file in sorted(neighbours(self._stage / place, path.parent)):
            beside = os.path.normpath(Path(place).parent / os.path.relpath(file, path.parent))
            if self._add(file, beside):
                self._add_neighbours(file, beside)

    def _add(self, file: Path, place: str) -> bool:
        is_campaigns = file.resolve().is_relative_to(self._results.resolve()) or file.resolve() == self._suite.resolve()
        if is_campaigns or Path(place).parts[0] in ("..", *RESERVED) or (self._stage / place).exists():
            return False
        self._copy(file, place)
        self.added.append(place)
        return True

    def _copy(self, file: Path, place: str) -> Path:
        (self._stage / place).parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(file, self._stage / place))
