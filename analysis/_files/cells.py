"""A table's cells become values."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars as pl

from analysis._errors import ResultsError
from analysis._files import numbers, statuses
from analysis._files.header import NUMBERS, TEXTS, TRUTHS, Header, Table
from analysis._files.spelling import as_word, canonical_heuristic, plain
from analysis.schema import SCHEMA, UNSOLVED

_NAMES = ("instance", "class", "heuristic", "configuration")
_ENDINGS = ("status", "result", "verifier_result")
_NOTHING = ("", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none")
_NO_VALUE = (*_NOTHING, "?", "--")
_ENDLESS = re.compile(r"\+?(inf|infinity|infinite|∞)", re.IGNORECASE)
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "falsch", "faux", "falso"), False
)
_FLAGS = {word: "solved" if truth else "unsolved" for word, truth in _TRUTHS.items()}
_MINUS = ("-", "\u2212")

Readers = dict[str, Callable[[str], Any]]


def rows_of(path: Path, table: Table) -> pl.DataFrame:
    if not table.records:
        raise ResultsError(f"{path}: there are no rows below the header")
    readers = _readers(table)
    columns: dict[str, list[Any]] = {name: [] for name in (*readers, "status", "error", "checked") if name in SCHEMA}
    for line, record in table.records:
        try:
            row = _row(record, readers, table.header)
        except ValueError as error:
            raise ResultsError(f"{path}:{line}: {error}") from None
        for name, values in columns.items():
            values.append(row[name])
    return pl.DataFrame(columns, {name: SCHEMA[name] for name in columns})


def _readers(table: Table) -> Readers:
    places, records = table.header.places, [record for _, record in table.records]
    numeric = [name for name in NUMBERS if name in places]
    cells = [(record[name], SCHEMA[name] == pl.Int64) for record in records for name in numeric]
    cells += [(_unsigned(one[name]), False) for one in records for name in ("objective", "best_known") if name in one]
    mark = numbers.decimal_mark(cells) or table.decimal_mark
    number = numbers.reader(mark, whole=False)
    readers: Readers = {
        **dict.fromkeys((*_NAMES, *TEXTS, "verifier_result"), str),
        "heuristic": canonical_heuristic,
        **dict.fromkeys(TRUTHS, lambda text: _one_of(_TRUTHS, text, "true or false")),
        **dict.fromkeys(("status", "result"), lambda text: statuses.status_of(text) and text),
        "expect": statuses.expectation,
        "direction": statuses.direction_of,
        **dict.fromkeys(("objective", "best_known"), lambda text: _objective(text, number)),
        **{name: numbers.reader(mark, whole=SCHEMA[name] == pl.Int64) for name in numeric},
        "cpu_s": lambda text: math.inf if _ENDLESS.fullmatch(text) else _signed(text, number),
        "timeout": lambda text: None if _ENDLESS.fullmatch(text) else number(text),
    }
    if "status" in places and re.fullmatch(r"(is)?_?(solved|success(ful)?|ok)", as_word(table.header.title("status"))):
        readers["status"] = lambda text: _FLAGS.get(text.lower(), text)
    return {name: read for name, read in readers.items() if name in places}


def _row(record: dict[str, str], readers: Readers, header: Header) -> dict[str, Any]:
    row = {}
    for name, read in readers.items():
        try:
            row[name] = _value(name, record[name], read)
        except ValueError as error:
            title = header.title(name)
            is_ours = name in SCHEMA and title.lower() == name
            hint = "" if is_ours else f" (it is read as {name}; --column {name}=NAME chooses another)"
            raise ValueError(f"{title if hint else name} {record[name][:40]!r} {error}{hint}") from None
    if (configuration := row.get("configuration") or "").lower() not in (*_NO_VALUE, "default"):
        row["heuristic"] += f"({configuration})"
    row["status"], cause = statuses.verdict(*(row[name] or "" if name in row else None for name in _ENDINGS))
    if row.get("checked") is None:
        row["checked"] = statuses.is_verified(row["status"], [record.get(name, "") for name in _ENDINGS])
    # With one cause for every solver, the instance would count as one that cannot be loaded.
    row["error"] = row.get("error") or (cause and f"{row['heuristic']} {cause}")
    if row["cpu_s"] is not None and record["cpu_s"].startswith(_MINUS):
        if row["status"] not in UNSOLVED:
            raise ValueError(f"cpu_s {record['cpu_s'][:40]!r} is negative, but the run did not fail or time out")
        row["cpu_s"] = None
    return row


def _value(name: str, text: str, read: Callable[[str], Any]) -> Any:
    if name not in _NAMES:
        return None if text.lower() in (_NOTHING if name in TEXTS else _NO_VALUE) else read(text)
    if text := plain(text):
        return read(text)
    if name in ("instance", "heuristic"):
        raise ValueError("is empty")
    return None


def _unsigned(text: str) -> str:
    return text[1:] if text.startswith(_MINUS) else text


def _objective(text: str, read: Callable[[str], float]) -> float | None:
    """Some solvers write an infinite objective where they have no bound."""
    return None if _ENDLESS.fullmatch(_unsigned(text)) else _signed(text, read)


def _signed(text: str, read: Callable[[str], float]) -> float:
    try:
        return read(_unsigned(text)) * (-1 if text.startswith(_MINUS) else 1)
    except ValueError as error:
        raise ValueError(str(error).removesuffix(" of 0 or more")) from None


def _one_of(choices: dict[str, Any], text: str, expected: str) -> Any:
    if text.lower() not in choices:
        raise ValueError(f"should be {expected}")
    return choices[text.lower()]
