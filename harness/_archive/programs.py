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

INTERPRETER = re.compile(r"(python|pypy|perl|ruby|node|java|julia|Rscript|(ba|da|z)?sh|env)[\d.]*")
_RESERVED = ("suite.toml", "README.md", "versions.txt", "results", "report", "again")
_ABSOLUTE = re.compile(r"(?<![\w.}~/-])(?:/[\w.@+~-]+){2,}")
_IN_A_REGEX = 3  # a word of up to this many parts between slashes may be sed's or awk's


class Programs:
    """A program goes in with its neighbours, each in its place relative to it.

    If they all lie under the suite's folder they stay where they are. Otherwise they get a folder under `programs/`.
    """

    def __init__(self, suite: Path, results: Path, stage: Path) -> None:
        self.installed: dict[str, Named] = {}  # what the archive leaves to the other machine, by name
        self.added: list[str] = []  # the neighbours that went in
        self.unmoved: list[str] = []  # paths that are no file, and so could not
        self._suite, self._home, self._results, self._stage = suite, _normal(suite.parent), results, stage
        self._taken: dict[str, Path] = {}  # each file's place, by its path as the plan spells it

    def take(self, files: Iterable[Named], words: Sequence[str], included: Sequence[Path]) -> None:
        """`words` are those of the suite's own commands. A shipped solver's program is to be installed."""
        own = {file.path: file for file in files if not self._is_installed(file, words)}
        needs = {path: self._with_neighbours(_normal(path), self._as_it_ran(file)) for path, file in own.items()}
        for further in included:
            self._include(further, needs)
        roots: dict[Path, Path] = {}
        for path, file in own.items():
            root, place = self._home, Path()
            if ".." in Path(path).parts[len(self._suite.parent.parts) :] or not all(map(self._may_stay, needs[path])):
                root = _common(needs[path])
                place = roots.setdefault(root, Path("programs", str(len(roots) + 1)))
            self._taken[path] = place / _normal(path).relative_to(root)
            self._copy(self._as_it_ran(file), self._taken[path]).chmod(0o755 if file.executable else 0o644)
        for path, place in self._taken.items():
            for other in sorted(needs[path]):
                self._add(other, _normal(place.parent / os.path.relpath(other, _normal(path).parent)))

    def keep_installed(self, results: Path) -> None:
        """A copy of each that is no interpreter, for a referee who cannot get that version."""
        for name, file in self.installed.items():
            if not INTERPRETER.fullmatch(name) and (copy := self._results / PROGRAMS / file.hash).is_file():
                self._copy(copy, results / PROGRAMS / file.hash)

    def respelled(self, word: str, is_program: bool) -> str:
        """A word of the suite, for the archive's folder."""
        for path, place in self._taken.items():
            name, whole = Path(path).name, path.removesuffix(Path(path).name)
            if is_program and word == name and shutil.which(word) == path:
                return f"./{place}"
            new = str(place).removesuffix(name)
            for old in {whole, whole.removeprefix(f"{self._suite.parent}/")} - {new}:
                after = rf"{re.escape(name)}(?![\w.-])" + r"|[^/\s]*\{" * bool(old)  # a parameter may complete its name
                word = re.sub(
                    rf"(?<![\w./-])(?:\./)?{re.escape(old)}(?={after})", f"./{new}".replace("\\", r"\\"), word
                )
        for name, file in self.installed.items():
            word = word if SYSTEM.match(file.path) else word.replace(file.path, name)
        return _ABSOLUTE.sub(self._without_its_folder, word)

    def _without_its_folder(self, match: re.Match[str]) -> str:
        path = Path(match[0])
        is_a_path = len(path.parts) > _IN_A_REGEX or Path(*path.parts[:2]).is_dir()
        if SYSTEM.match(match[0]) or str(path.parent) == "/tmp" or not is_a_path:
            return match[0]
        self.unmoved.append(match[0])
        if path.is_relative_to(self._home):
            return str("/PATH/TO/THIS-FOLDER" / path.relative_to(self._home))
        return f"/PATH/TO/{path.name}"

    def _is_installed(self, file: Named, words: Sequence[str]) -> bool:
        path = Path(file.path)
        is_stock = INTERPRETER.fullmatch(path.name) or SYSTEM.match(file.path)
        is_ours = any(path.is_relative_to(root) for root in (sys.prefix, shipped("solvers")))
        is_of_a_shipped_solver = shutil.which(path.name) == file.path and not any(path.name in one for one in words)
        if found := bool(is_stock or is_ours or is_of_a_shipped_solver):
            self.installed[path.name] = file
        return found

    def _as_it_ran(self, file: Named) -> Path:
        for copy in (self._results / PROGRAMS / file.hash, Path(file.path)):
            if copy.is_file() and hash_of(copy) == file.hash:
                return copy
        raise HarnessError(f"{file.path} has changed since it ran, and {self._results / PROGRAMS} has no copy of it")

    def _with_neighbours(self, path: Path, content: Path) -> set[Path]:
        found, unread = {path}, [(path, content)]
        while unread:
            path, content = unread.pop()
            new = set(filter(self._may_go_in, neighbours(content, path.parent) - found))
            found |= new
            unread += [(file, file) for file in new]
        return found

    def _include(self, path: Path, needs: dict[str, set[Path]]) -> None:
        """It joins the programs that lie nearest to it."""
        if not path.exists():
            raise HarnessError(f"--include: there is no file or folder {path}")
        path = _normal(path.absolute())
        files = set(filter(self._may_go_in, files_in(path))) if path.is_dir() else {path}
        nearness = {name: len(_common([_normal(name), path / "x"]).parts) for name in needs}
        for name in (name for name in needs if nearness[name] == max(nearness.values())):
            needs[name] |= files
        for file in filter(self._may_stay, sorted(files)):
            if not any(file == _normal(name) for name in needs):
                self._add(file, file.relative_to(self._home))

    def _may_go_in(self, file: Path) -> bool:
        """Not the campaign's own files, nor a README that a program only mentions."""
        is_reserved = file.is_relative_to(self._home) and not self._may_stay(file)
        is_campaigns = file.resolve().is_relative_to(self._results.resolve()) or file.resolve() == self._suite.resolve()
        return not (is_reserved or is_campaigns)

    def _may_stay(self, file: Path) -> bool:
        return file.is_relative_to(self._home) and file.relative_to(self._home).parts[0] not in _RESERVED

    def _add(self, file: Path, place: Path) -> None:
        if not (self._stage / place).exists():
            self._copy(file, place)
            self.added.append(str(place))

    def _copy(self, file: Path, place: Path) -> Path:
        (self._stage / place).parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(file, self._stage / place))


def _normal(path: str | Path) -> Path:
    return Path(os.path.normpath(path))


def _common(files: Iterable[Path]) -> Path:
    return Path(os.path.commonpath([file.parent for file in files]))
