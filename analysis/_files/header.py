"""Which of a file's columns is which of ours: by `--column`, else by our name, else by a usual one."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

from analysis._errors import ResultsError, ResultsWarning
from analysis._files.spelling import as_word
from analysis.schema import COUNTERS, PARAMETERS, SCHEMA

REQUIRED = ("instance", "heuristic", "cpu_s")
NUMBERS = ("cpu_s", "timeout", "seed", "last_conflict", *PARAMETERS, *COUNTERS)
TEXTS = ("error", "identity", "preset", "strong", "ordering", "branching", "restart_policy")
TRUTHS = ("random", "restarts", "nogoods", "cliques")
_OURS = (*REQUIRED, "class", "status", "expect", "direction", "objective", "best_known", *NUMBERS[1:], *TEXTS, *TRUTHS)
# These have no column in the schema: they go into `heuristic` and `status`.
_FOLDED = ("configuration", "result", "verifier_result")

# Without separators or a unit of seconds.
_ALIASES = {
    "instance": "instanceid instancename benchmark benchmarkname problem problemname file filename",
    "heuristic": "solver solvername algorithm algorithmname algo",
    "cpu_s": "time runtime runningtime cpu cputime solvertime solvetime solvingtime seconds",
    "status": "runstatus solverstatus",
    "seed": "repetition randomseed",
    "timeout": "timelimit cutoff cutofftime",
    "class": "family",
    "configuration": "configuration config",
    "result": "result answer verdict outcome",
    "verifier_result": "verifierresult checkerresult",
}
# What a column may be called that says how a run ended, or which way its objective goes.
_TELLING = {
    "status": re.compile(
        r"(is)?(solved|success(ful)?|failed|correct|valid|timedout|crashed|ok)|(exit|return)(code|status)"
    ),
    "direction": re.compile(r"(obj(ective)?)?(sense|direction)|goal|m(in|ax)imi[sz]e"),
}
_PENALISED = re.compile(r"par(\d+)(score)?")
_WALL = re.compile(r"wall(clock)?(time)?|elapsed(time)?|realtime")


@dataclass(frozen=True)
class Header:
    cells: list[str]
    places: dict[str, int]  # by our name

    def title(self, name: str) -> str:
        return self.cells[self.places[name]].strip()

    @property
    def penalty(self) -> int | None:
        """The k of a time column that is a PARk score."""
        match = _PENALISED.fullmatch(_bare(self.title("cpu_s")))
        return int(match[1]) if match else None


@dataclass(frozen=True)
class Table:
    header: Header
    records: list[tuple[int, dict[str, str]]]  # a line's number, and its cells by our name
    decimal_mark: str | None  # where the numbers do not show one


def checked_columns(columns: Mapping[str, str] | None) -> dict[str, str]:
    choices = (*_OURS, *_FOLDED)
    for name in (name for name in columns or {} if as_word(name) not in choices):
        raise ResultsError(f"--column: {name!r} is not one of our columns, which are {', '.join(choices)}")
    return {as_word(name): theirs for name, theirs in (columns or {}).items()}


def lacking(cells: list[str], columns: Mapping[str, str], *, aliases: bool = True) -> list[str]:
    found = _candidates(cells, columns, aliases)
    return [name for name in REQUIRED if not found[name]]


def no_header(where: str, names: list[str], cells: list[str], columns: Mapping[str, str]) -> ResultsError:
    wanted = ", ".join(f"{name} ({columns[name]!r})" if name in columns else name for name in names)
    seen = f" The nearest has {', '.join(cells)[:200]}." if len(names) < len(REQUIRED) else ""
    return ResultsError(
        f"{where}: no header with the column {wanted}; it needs {', '.join(REQUIRED)}.{seen} "
        f"--column {names[0]}=NAME says what the file calls it"
    )


def header_of(where: str, cells: list[str], columns: Mapping[str, str]) -> Header:
    """A file that has our three required names is in our format, and its other columns are taken for no aliases."""
    words = [as_word(cell) for cell in cells]
    for twice in (name for name in SCHEMA if words.count(name) > 1):
        raise ResultsError(f"{where}: the column {twice} appears twice")
    if names := lacking(cells, columns):
        raise no_header(where, names, cells, columns)
    found = _candidates(cells, columns, aliases=not set(REQUIRED) <= set(words))
    for name, places in found.items():
        if len(places) > 1:
            rivals = " and ".join(repr(cells[place].strip()) for place in places)
            raise ResultsError(f"{where}: {rivals} could each be {name}; choose with --column {name}=NAME")
    header = Header(cells, {name: places[0] for name, places in found.items() if places})
    for name, theirs in columns.items():
        if theirs and as_word(theirs) not in words:
            instead = f"{header.title(name)!r} is read as {name}" if name in header.places else f"it has no {name}"
            _warn(f"{where} lacks the column {theirs!r} that --column names, so {instead}")
    if "cpu_s" not in columns and _WALL.fullmatch(_bare(header.title("cpu_s"))):
        _warn(f"{where} has no CPU time, so {header.title('cpu_s')!r} is read as cpu_s; --column cpu_s=NAME chooses")
    if unread := _unread(cells, columns, header):
        _warn(
            f"{where}: {', '.join(unread)} is not read, though it may say how a run ended or what is better. "
            "--column status=NAME reads such a column, as do result=NAME and direction=NAME"
        )
    return header


def _unread(cells: list[str], columns: Mapping[str, str], header: Header) -> list[str]:
    known = _candidates(cells, columns, aliases=True)
    places = [place for name in ("status", *_FOLDED[1:]) for place in known[name]]
    for name, pattern in _TELLING.items():
        if not {name, "result" if name == "status" else name} & header.places.keys() and name not in columns:
            places += [place for place, cell in enumerate(cells) if pattern.fullmatch(_bare(cell))]
    return [repr(cells[place].strip()) for place in sorted(set(places) - set(header.places.values()))]


def _candidates(cells: list[str], columns: Mapping[str, str], aliases: bool) -> dict[str, list[int]]:
    words = dict(enumerate(map(as_word, cells)))
    mapped = {as_word(theirs) for theirs in columns.values()}
    free = {place: _bare(word) for place, word in words.items() if word not in mapped}
    found: dict[str, list[int]] = {}
    for name in (*_OURS, *_FOLDED):
        if columns.get(name) == "":
            found[name] = []
            continue
        tiers = [
            [place for place in words if name in columns and words[place] == as_word(columns[name])],
            [place for place in free if words[place] == name and name in _OURS],
        ]
        if aliases or name in columns:
            usual = [*_ALIASES.get(name, "").split(), _bare(name)]
            tiers.append([place for place in free if free[place] in usual])
            if name == "cpu_s":
                tiers += [[place for place in free if kind.fullmatch(free[place])] for kind in (_PENALISED, _WALL)]
        found[name] = next(filter(None, tiers), [])
    return found


def _bare(title: str) -> str:
    return re.sub(r"[_.]", "", re.sub(r"[_.(\[/]+(in_)?(s|secs?|seconds)[)\]]?$", "", as_word(title)))


def _warn(message: str) -> None:
    warnings.warn(message, ResultsWarning, stacklevel=6)
