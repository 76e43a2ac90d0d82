"""The one description of another solver: a [solver.NAME] table, or a file that is shipped. See docs/solvers.md."""

from functools import cache
from pathlib import PurePosixPath
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from harness._common import toml
from harness._common.installation import shipped
from harness._common.toml import Section
from harness._suite.values import Arguments, Capturing, Command, Name, Parameters, Pattern, Patterns


def _inside(pattern: str) -> str:
    path = PurePosixPath(pattern)
    if path.is_absolute() or ".." in path.parts or not path.parts or any("**" in p and p != "**" for p in path.parts):
        raise ValueError(f"{pattern!r} should name files inside the run's own folder")
    return pattern


class Description(Section):
    extends: Name | None = None
    command: Command | None = None
    program: Name | None = None  # what {program} stands for, or else the command's first word
    package: Name | None = None  # the Python package that has the program, whose version then stands for it
    arguments: Arguments = []  # in place of {arguments}, or else at the command's end
    parameters: Parameters = {}
    cores: Annotated[int, Field(ge=1, le=4096)] = 1
    by_format: dict[str, dict[str, str]] = {}  # placeholders, and their values by the instance's extension
    optional_files: list[str] = []  # further inputs that an instance may lack
    published_xcsp3: bool = False  # {instance} is the published file where that is XCSP3
    uses_our_reader: bool = False  # so that `plan` can tell which files it will refuse
    answers: dict[Literal["SAT", "UNSAT", "OPTIMUM", "ERROR"], Pattern] = {}
    objective: Capturing | None = None
    solution: Capturing | None = None
    statistics: Patterns = {}
    checker: Command | None = None
    unsat_checker: Command | None = None
    keep: Annotated[
        list[Annotated[str, AfterValidator(_inside)]],
        BeforeValidator(lambda one: [one] if isinstance(one, str) else one),
    ] = []

    @classmethod
    def unknown_key(cls, key: str, known: list[str]) -> str:
        if key in ("timeout", "memory", "clock", "seeds", "solvers", "direction", "heuristics"):
            return f"{key!r} is a setting of the suite, and belongs above the first table"
        return super().unknown_key(key, known)

    def over(self, base: "Description") -> "Description":
        """Its tables and arguments add to the base's, and its other keys replace them."""
        changed: dict[str, Any] = {"package": None} if self.program else {}
        for key in self.model_fields_set:
            old, new = getattr(base, key), getattr(self, key)
            changed[key] = old | new if isinstance(new, dict) else old + new if key == "arguments" else new
        if self.command and not any("{program}" in word for word in self.command):
            changed = {"package": None, "program": None} | changed
        return base.model_copy(update=changed)

    def words(self) -> list[str]:
        """The command with its program and arguments in their places."""
        words = list(self.command or ())
        if self.program and not any("{program}" in word for word in words):
            words[0] = self.program
        words = [word.replace("{program}", self.program) if self.program else word for word in words]
        is_marked = "{arguments}" in words and "arguments" not in self.parameters
        place = words.index("{arguments}") if is_marked else len(words)
        return [*words[:place], *self.arguments, *words[place + 1 :]]


@cache
def shipped_names() -> list[str]:
    return sorted((file.stem for file in shipped("solvers").glob("*.toml")), key=str.lower)


def shipped_name(name: str) -> str | None:
    """Case and hyphens do not matter."""
    return next((one for one in shipped_names() if one.lower().replace("-", "") == name.lower().replace("-", "")), None)


@cache
def shipped_description(name: str) -> Description:
    """An argument that names a file beside it has that file's full path."""
    folder = shipped("solvers")
    found = toml.read(folder / f"{name}.toml", Description)
    beside = {file.name: str(file) for file in folder.iterdir()}
    return found.model_copy(update={"command": [beside.get(word, word) for word in found.command or ()]})
