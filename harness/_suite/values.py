"""The kinds of value that a suite's keys take."""

import math
import re
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from solver.options import MOST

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


def _parameter(value: object) -> object:
    """A list stands for several arguments."""
    return tuple(map(_scalar, value)) if isinstance(value, list) else _scalar(value)


def _groups_in(text: str) -> int:
    try:
        return re.compile(text).groups
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"{text!r} is not a regular expression: {error}") from None


def _pattern(text: str) -> str:
    _groups_in(text)
    return text


def _capturing(text: str) -> str:
    """Alternatives may have a pair each."""
    if (groups := _groups_in(text)) != 1 and not 0 < groups <= text.count("|") + 1:
        raise ValueError(
            f"needs one pair of parentheses, around the value, and has {groups}; write any others as (?:...)"
        )
    return text


def _solvers(value: Any) -> list[Any]:
    if isinstance(value, dict):
        raise ValueError("should be a list of names; a solver is described under [solver.NAME]")
    return value if value == [] else listed(value)


def _without_repeats(values: list[_T]) -> list[_T]:
    return list(dict.fromkeys(values))


def _words(command: object) -> object:
    if isinstance(command, str):
        raise ValueError('should be a list of arguments, such as ["./program", "{file}"]; there is no shell')
    if isinstance(command, list) and any(isinstance(word, str) and "\0" in word for word in command):
        raise ValueError("an argument cannot hold a null character")
    return command


Axis = Annotated[list[_T], BeforeValidator(listed), AfterValidator(_without_repeats)]
Whole = Annotated[int, Field(ge=0, le=MOST)]
Name = Annotated[str, Field(min_length=1)]
Solvers = Annotated[list[Name], BeforeValidator(_solvers), AfterValidator(_without_repeats)]
Arguments = Annotated[list[str], BeforeValidator(_words)]
Command = Annotated[list[str], Field(min_length=1), BeforeValidator(_words)]
Direction = Annotated[str, AfterValidator(_direction)]
Pattern = Annotated[Name, AfterValidator(_pattern)]
Capturing = Annotated[str, AfterValidator(_capturing)]
Patterns = Annotated[dict[str, Capturing], AfterValidator(require_column_names)]
Parameters = dict[str, Axis[Annotated[Any, AfterValidator(_parameter)]]]
Tags = Annotated[dict[str, Annotated[Any, AfterValidator(_tag)]], AfterValidator(require_column_names)]
