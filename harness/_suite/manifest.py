"""The keys of a suite file. docs/suites.md describes them."""

import inspect
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, create_model, model_validator

from analysis._tables.settings import Settings as ReportSettings
from harness._common.errors import did_you_mean
from harness._common.toml import Section, describe
from harness._common.units import megabytes
from harness._peers.command import FURTHER, OF_CHECKERS, OF_COMMANDS
from harness._peers.peer import Peer
from harness._suite.description import Description
from harness._suite.downloads import Download
from harness._suite.values import Axis, Command, Direction, Name, Parameters, Patterns, Solvers, Tags, Whole
from solver.instances import GENERATORS
from solver.options import OPTIONS, Config, Option

# The options whose key is simply their name. The other three shape the grid, and `Settings` spells them out.
AXES = [name for name in OPTIONS if name not in ("heuristic", "restarts", "seed")]


def _answer(text: str) -> str:
    if text.upper() not in ("SAT", "UNSAT"):
        raise ValueError(f"should be SAT or UNSAT, not {text!r}{did_you_mean(text, ['SAT', 'UNSAT'])}")
    return text.upper()


def _inputs(files: dict[str, str]) -> dict[str, str]:
    for name in files:
        if not re.fullmatch(r"[^\W\d]\w*", name) or name in (*OF_COMMANDS, *OF_CHECKERS, *FURTHER):
            raise ValueError(
                f"{name!r} cannot be a placeholder; choose a word that the harness does not fill in itself"
            )
    return files


def _report(table: dict[str, Any]) -> dict[str, Any]:
    ReportSettings.of(table, "")
    return table


def _best_known(given: object) -> object:
    for value in given.values() if isinstance(given, dict) else [given]:
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
            raise ValueError(f"should be a number, or a table of numbers by instance, not {repr(value)[:60]}")
    return given


def _preset(name: str) -> str:
    Config.preset(name)
    return name.lower()


def _axis_of(option: Option) -> Any:
    """A name that may be a plug-in's is checked later, once those are read."""
    kind: Any = type(option.default)
    if not option.choices:
        kind = {int: Whole, float: Annotated[float, Field(ge=0)]}.get(kind, kind)
    item = kind if option.takes_plugins else Annotated[kind, AfterValidator(lambda given: option.parse(given))]
    return Axis[item] | None  # type: ignore[valid-type]


if TYPE_CHECKING:
    _Options = Section
else:
    _Options = create_model("_Options", __base__=Section, **{name: (_axis_of(OPTIONS[name]), None) for name in AXES})


class Settings(_Options):
    """What both the suite and each of its grids may set."""

    heuristics: Axis[str] | None = None
    l: Axis[Whole] | None = None  # noqa: E741
    restarts: Axis[bool] = [False]
    seeds: Axis[Whole] = [0]
    timeout: Annotated[Axis[Annotated[float, Field(gt=0, le=1e9)]], AfterValidator(lambda all_: [max(all_)])] = [60.0]
    # By the name of a plug-in's function or of a command.
    parameters: dict[str, Parameters] | None = None
    preset: Axis[Annotated[str, AfterValidator(_preset)]] | None = None
    solvers: Solvers | None = None
    trace: Axis[bool] = [False]
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    memory: Annotated[int, BeforeValidator(megabytes)] | None = None

    def parameter_axes(self) -> dict[str, list[Any]]:
        """By `function.parameter`."""
        tables = self.parameters or {}
        return {f"{function}.{name}": values for function in tables for name, values in tables[function].items()}


class Grid(Settings):
    instances: Axis[Name] = ["*"]  # names or classes, with wildcards


class Plugged(Section):
    """A search that uses plug-ins, with all that its rows need, so that reading a plan runs none of their code."""

    search: dict[str, Any]
    identity: str
    files: list[int]  # places in the suite's list of plug-ins
    parameters: dict[str, list[Any]]  # an axis for each `function.parameter`


class PlannedGrid(Grid):
    peers: list[Peer] = []
    plugged: list[Plugged] | None = None


class Entry(Section):
    """One [[instances]] table. Its further keys are the generator's parameters."""

    path: Name | None = None
    generator: Name | None = None
    name: Name | None = None
    class_: Name | None = Field(None, alias="class")
    random: bool | None = None
    colors: Axis[Annotated[int, Field(ge=1)]] | None = None
    expect: Annotated[str, AfterValidator(_answer)] | None = None
    direction: Direction | None = None
    best_known: Annotated[Any, AfterValidator(_best_known)] = None
    tags: Tags = {}
    files: Annotated[dict[str, Name], AfterValidator(_inputs)] = {}  # further inputs, by their placeholders
    url: str | None = None
    member: str | None = None
    sha256: str | None = None

    def download(self) -> Download | None:
        given = self.model_dump(include={"url", "member", "sha256"}, exclude_none=True)
        try:
            return Download.model_validate(given | {"path": self.path}) if given else None
        except ValidationError as error:
            raise ValueError(describe(error.errors()[0])) from None

    @classmethod
    def known_keys(cls, table: dict[str, Any]) -> Iterable[str]:
        generator = table.get("generator")
        if generator is not None and str(generator) not in GENERATORS:
            raise ValueError(f"unknown generator {generator!r}{did_you_mean(generator, GENERATORS)}")
        return [*super().known_keys(table), *(inspect.signature(GENERATORS[generator]).parameters if generator else ())]

    @classmethod
    def unknown_key(cls, key: str, known: list[str]) -> str:
        if key in ("plugins", "checker", "clock"):
            return f"{key!r} belongs at the top of the file"
        if key in Settings.model_fields and key != "seeds":
            return f"{key!r} belongs above the first [[instances]], or in [[grids]]"
        return super().unknown_key(key, known)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.path is None) == (self.generator is None):
            raise ValueError("give either path or generator")
        if self.generator and (self.direction or self.best_known is not None):
            raise ValueError(
                f"{'direction' if self.direction else 'best_known'}: a generated instance has no objective"
            )
        if self.generator and self.files:
            raise ValueError("files: further inputs go with a path")
        self.download()
        return self


class Manifest(Settings):
    instances: Annotated[list[Entry], Field(min_length=1)]
    plugins: Axis[Name] = []
    grids: list[Grid] = []
    clock: Literal["cpu", "wall"] = "cpu"
    solver: dict[str, Description] = {}
    # Another spelling of parts of those descriptions.
    commands: dict[str, Command] = {}
    statistics: dict[str, Patterns] = {}  # by solver
    checkers: dict[str, Command] = {}  # by solver
    checker: Command | None = None  # for the other solvers that have none of their own
    direction: Direction | None = None
    downloads: list[Download] = []
    downloads_file: Name | None = None
    report: Annotated[dict[str, Any], AfterValidator(_report)] = {}

    def own_solvers(self) -> list[str]:
        return list(self.commands | self.solver)

    def scopes(self) -> list[tuple[str, Settings]]:
        """Itself and its grids, each with how its keys begin in a message."""
        return [("", self), *((f"grids[{number}].", grid) for number, grid in enumerate(self.grids, 1))]

    def all_grids(self) -> list[Grid]:
        """Each grid, with the suite's own settings where it has none. A suite without grids is one grid."""
        shared = {name: getattr(self, name) for name in Settings.model_fields} | {
            "solvers": self.own_solvers() if self.solvers is None else self.solvers
        }
        merged = []
        for grid in self.grids or [Grid()]:
            own = grid.model_fields_set | ({"l1", "l2", "l3"} if grid.l else set())
            update = {name: value for name, value in shared.items() if name not in own}
            if self.parameters and grid.parameters:
                update["parameters"] = self.parameters | {
                    function: self.parameters.get(function, {}) | axes for function, axes in grid.parameters.items()
                }
            merged.append(grid.model_copy(update=update))
        return merged

    @model_validator(mode="after")
    def _heuristics_given(self) -> Self:
        if not all(grid.heuristics or grid.preset or grid.solvers for grid in self.all_grids()):
            raise ValueError("heuristics: this key is required, in the suite or in each of its grids")
        return self
