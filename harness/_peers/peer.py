"""Another solver as a plan holds it: a description with one value for each parameter, and its files found."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from pydantic import ConfigDict

from harness._common.toml import Section


class Named(NamedTuple):
    """A file, and where a command names it."""

    word: int
    start: int
    end: int
    path: str
    hash: str
    executable: bool


def with_files_as(command: Sequence[str], files: Sequence[Named], spelled: Callable[[Named], str]) -> list[str]:
    """The command with other text in each place where it names one of the files."""
    words = list(command)
    for file in reversed(files):
        words[file.word] = words[file.word][: file.start] + spelled(file) + words[file.word][file.end :]
    return words


class Peer(Section):
    model_config = ConfigDict(strict=False)  # a plan's lists become tuples

    name: str
    # How it runs.
    command: list[str]
    identity: str  # changes with the contents of what runs
    parameters: dict[str, Any] | None = None  # by `name.parameter`; the command has them filled in
    files: list[Named] = []
    program: str | None = None  # a hash of those
    cores: int = 1
    restarts: bool | None = None  # whether any grid that names it has them, which only labels its runs
    inputs: dict[str, bool] = {}  # the further ones that it takes, and whether an instance may lack each
    by_format: dict[str, dict[str, str]] = {}
    published_xcsp3: bool = False
    uses_our_reader: bool = False
    # How it is judged.
    answers: dict[str, str] = {}
    objective: str | None = None
    solution: str | None = None
    patterns: dict[str, str] = {}  # of statistics
    checker: list[str] | None = None
    unsat_checker: list[str] | None = None
    keep: list[str] = []
    judged_by: str | None = None  # a hash of all those
    checker_hashes: dict[str, str] = {}  # by the checker's key, with the contents of its files
    own_patterns: list[str] = []  # the keys of those that the suite has written
    released: dict[str, bool] = {}  # its identities in earlier releases, and whether that one was judged alike

    @property
    def needs_reader(self) -> bool:
        return self.names("instance")

    def names(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.command)

    def all_patterns(self) -> dict[str, str]:
        """By their keys in a description."""
        found = {f"answers.{status}": pattern for status, pattern in self.answers.items()}
        found |= {key: one for key, one in (("objective", self.objective), ("solution", self.solution)) if one}
        return found | {f"statistics.{name}": pattern for name, pattern in self.patterns.items()}


@lru_cache(1024)
def peer_of(text: str) -> Peer:
    """From the column `peer` of a plan's runs."""
    return Peer.model_validate_json(text)
