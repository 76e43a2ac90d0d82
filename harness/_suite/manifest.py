"""The keys of a suite file. docs/suites.md describes them."""

import inspect
import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, create_model, model_validator

from harness._common.errors import did_you_mean
from harness._common.toml import Section, describe
from harness._common.units import megabytes
from harness._peers.definitions import names_rewrite
from harness._suite.downloads import Download
from solver.instances import GENERATORS
from solver.options import MOST, OPTIONS, Config, Option

MOST_RUNS = 5_000_000
_T = TypeVar("_T")
# The options whose key is simply their name. The other three shape the grid, and `Settings` spells them out.
AXES = [name for name in OPTIONS if name not in ("heuristic", "restarts", "seed")]


def listed(value: Any) -> list[Any]:
    """An axis is one value, a list, or a range of whole numbers such as "0..9"."""
    if isinstance(value, str) and (ends := re.fullmatch(r"(\d{1,18})\.\.(\d{1,18})", value)):
        if not 0 <= int(ends[2]) - int(ends[1]) < MOST_RUNS:
            raise ValueError(f"the range {value} must ascend, and a suite holds at most {MOST_RUNS:,} runs")
        return list(range(int(ends[1]), int(ends[2]) + 1))
    if value == []:
        raise ValueError("the list is empty")
    return value if isinstance(value, list) else [value]


def _answer(text: str) -> str:
    if text.upper() not in ("SAT", "UNSAT"):
        raise ValueError(f"should be SAT or UNSAT, not {text!r}{did_you_mean(text, ['SAT', 'UNSAT'])}")
    return text.upper()


def _scalar(value: object) -> object:
    if isinstance(value, str) and "\0" not in value:
        return value
    if not isinstance(value, int | float) or value != value or (isinstance(value, int) and abs(value) >= 2**63):
        raise ValueError(f"should be true, false or a number of 64 bits, or else text, not {repr(value)[:60]}")
    return value


def _tag(value: object) -> object:
    if isinstance(value, float) and math.isinf(value):
        raise ValueError("should be a finite number")
    return _scalar(value)


def require_column_names(table: dict[str, _T]) -> dict[str, _T]:
    for name in (name for name in table if not re.fullmatch(r"[^\W\d][\w-]{0,59}", name)):
        raise ValueError(f"{name!r} names a column, so it should be a letter and then letters, digits, _ or -")
    return table


def _direction(text: str) -> str:
    for direction in ("minimise", "maximise"):
        if text.lower() in (direction, direction.replace("ise", "ize"), direction[:3]):
            return direction
    raise ValueError(f"should be minimise or maximise, not {text!r}")


def _pattern(text: str) -> str:
    try:
        groups = re.compile(text).groups
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"{text!r} is not a regular expression: {error}") from None
    if groups != 1:
        raise ValueError(
            f"needs one pair of parentheses, around the number, and has {groups}; write any others as (?:...)"
        )
    return text


def _words(command: object) -> object:
    if isinstance(command, str):
        raise ValueError('should be a list of arguments, such as ["./program", "{file}"]; there is no shell')
    if isinstance(command, list) and any(isinstance(word, str) and "\0" in word for word in command):
        raise ValueError("an argument cannot hold a null character")
    return command


def _preset(name: str) -> str:
    Config.preset(name)
    return name.lower()


Axis = Annotated[list[_T], BeforeValidator(listed), AfterValidator(lambda values: list(dict.fromkeys(values)))]
Whole = Annotated[int, Field(ge=0, le=MOST)]
Name = Annotated[str, Field(min_length=1)]
Command = Annotated[list[str], Field(min_length=1), BeforeValidator(_words)]
Direction = Annotated[str, AfterValidator(_direction)]
Patterns = Annotated[dict[str, Annotated[str, AfterValidator(_pattern)]], AfterValidator(require_column_names)]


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
    parameters: dict[str, dict[str, Axis[Annotated[Any, AfterValidator(_scalar)]]]] | None = None
    preset: Axis[Annotated[str, AfterValidator(_preset)]] | None = None
    solvers: Axis[Name] | None = None
    trace: Axis[bool] = [False]
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    memory: Annotated[int, BeforeValidator(megabytes)] | None = None

    def parameter_axes(self) -> dict[str, list[Any]]:
        """By `function.parameter`."""
        tables = self.parameters or {}
        return {f"{function}.{name}": values for function in tables for name, values in tables[function].items()}


class Grid(Settings):
    instances: Axis[Name] = ["*"]  # names or classes, with wildcards


class Peer(Section):
    """Another solver, with one value for each of its parameters."""

    name: str
    command: list[str]
    identity: str  # changes with the command or the solver's version
    parameters: dict[str, Any] | None = None  # by `name.parameter`; the command has them filled in
    patterns: dict[str, str] | None = None
    checker: list[str] | None = None

    @property
    def needs_reader(self) -> bool:
        return names_rewrite(self.command)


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
    tags: Annotated[dict[str, Annotated[Any, AfterValidator(_tag)]], AfterValidator(require_column_names)] = {}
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
        if key in ("plugins", "checker"):
            return f"{key!r} belongs at the top of the file"
        if key in Settings.model_fields and key != "seeds":
            return f"{key!r} belongs above the first [[instances]], or in [[grids]]"
        return super().unknown_key(key, known)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.path is None) == (self.generator is None):
            raise ValueError("give either path or generator")
        if self.generator and self.direction:
            raise ValueError("direction: a generated instance has no objective")
        self.download()
        return self


class Manifest(Settings):
    instances: Annotated[list[Entry], Field(min_length=1)]
    plugins: Axis[Name] = []
    grids: list[Grid] = []
    commands: dict[str, Command] = {}
    statistics: dict[str, Patterns] = {}  # by solver
    checkers: dict[str, Command] = {}  # by solver
    checker: Command | None = None  # for the other solvers that have none of their own
    direction: Direction | None = None
    downloads: list[Download] = []
    downloads_file: Name | None = None

    def scopes(self) -> list[tuple[str, Settings]]:
        """Itself and its grids, each with how its keys begin in a message."""
        return [("", self), *((f"grids[{number}].", grid) for number, grid in enumerate(self.grids, 1))]

    def all_grids(self) -> list[Grid]:
        """Each grid, with the suite's own settings where it has none. A suite without grids is one grid."""
        shared = {name: getattr(self, name) for name in Settings.model_fields} | {
            "solvers": self.solvers or list(self.commands) or None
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
