"""The keys of a suite file. docs/suites.md describes them."""

import inspect
import re
from collections.abc import Iterable
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from harness._errors import did_you_mean
from harness._suite.downloads import Download
from harness._toml import Section, describe
from harness._units import megabytes
from solver._config import MOST, Config, choice_named, heuristic_named
from solver._generators import GENERATORS

MOST_RUNS = 5_000_000
_T = TypeVar("_T")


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


def _choice(option: str) -> AfterValidator:
    return AfterValidator(lambda given: choice_named(option, given))


def _preset(name: str) -> str:
    Config.preset(name)
    return name.lower()


Axis = Annotated[list[_T], BeforeValidator(listed), AfterValidator(lambda values: list(dict.fromkeys(values)))]
Whole = Annotated[int, Field(ge=0, le=MOST)]
Name = Annotated[str, Field(min_length=1)]


class Settings(Section):
    """What both the suite and each of its grids may set."""

    heuristics: Axis[Annotated[str, AfterValidator(lambda name: heuristic_named(name).name)]] | None = None
    l: Axis[Whole] | None = None  # noqa: E741
    l1: Axis[Whole] | None = None
    l2: Axis[Whole] | None = None
    l3: Axis[Whole] | None = None
    p: Axis[Annotated[float, Field(ge=0, le=1)]] | None = None
    restarts: Axis[bool] = [False]
    seeds: Axis[Whole] = [0]
    timeout: Annotated[Axis[Annotated[float, Field(gt=0, le=1e9)]], AfterValidator(lambda all_: [max(all_)])] = [60.0]
    strong: Axis[Annotated[str, _choice("strong")]] | None = None
    ordering: Axis[Annotated[str, _choice("ordering")]] | None = None
    last_conflict: Axis[Annotated[int, _choice("last_conflict")]] | None = None
    branching: Axis[Annotated[str, _choice("branching")]] | None = None
    restart_policy: Axis[Annotated[str, _choice("restart_policy")]] | None = None
    nogoods: Axis[bool] | None = None
    cliques: Axis[bool] | None = None
    preset: Axis[Annotated[str, AfterValidator(_preset)]] | None = None
    solvers: Axis[Name] | None = None
    trace: Axis[bool] = [False]
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    memory: Annotated[int, BeforeValidator(megabytes)] | None = None


class Grid(Settings):
    instances: Axis[Name] = ["*"]  # names or classes, with wildcards


class Peer(Section):
    name: str
    command: list[str]
    identity: str  # changes with the command or the solver's version


class PlannedGrid(Grid):
    peers: list[Peer] = []


class Entry(Section):
    """One [[instances]] table. Its further keys are the generator's parameters."""

    path: Name | None = None
    generator: Name | None = None
    name: Name | None = None
    class_: Name | None = Field(None, alias="class")
    random: bool | None = None
    colors: Axis[Annotated[int, Field(ge=1)]] | None = None
    expect: Annotated[str, AfterValidator(_answer)] | None = None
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
        if key in Settings.model_fields and key != "seeds":
            return f"{key!r} belongs above the first [[instances]], or in [[grids]]"
        return super().unknown_key(key, known)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.path is None) == (self.generator is None):
            raise ValueError("give either path or generator")
        self.download()
        return self


class Manifest(Settings):
    instances: Annotated[list[Entry], Field(min_length=1)]
    grids: list[Grid] = []
    commands: dict[str, Annotated[list[str], Field(min_length=1)]] = {}
    downloads: list[Download] = []
    downloads_file: Name | None = None

    def all_grids(self) -> list[Grid]:
        """Each grid, with the suite's own settings where it has none. A suite without grids is one grid."""
        shared = {name: getattr(self, name) for name in Settings.model_fields} | {
            "solvers": self.solvers or list(self.commands) or None
        }
        merged = []
        for grid in self.grids or [Grid()]:
            own = grid.model_fields_set | ({"l1", "l2", "l3"} if grid.l else set())
            merged.append(grid.model_copy(update={name: value for name, value in shared.items() if name not in own}))
        return merged

    @model_validator(mode="after")
    def _heuristics_given(self) -> Self:
        if not all(grid.heuristics or grid.preset or grid.solvers for grid in self.all_grids()):
            raise ValueError("heuristics: this key is required, in the suite or in each of its grids")
        return self
