"""Times from a CSV or TSV file, as spreadsheets and people write them."""

import codecs
import csv
import io
import math
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files import numbers
from analysis.schema import ANSWERS, COUNTERS, FAILURES, PARAMETERS, SCHEMA, completed

_REQUIRED = ("instance", "heuristic", "cpu_s")
_NUMBERS = ("cpu_s", "timeout", "seed", "last_conflict", *PARAMETERS, *COUNTERS)
_NOTHING = ("", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none")
_ENDLESS = re.compile(r"\+?(inf|infinity|infinite|∞)", re.IGNORECASE)
_TEXTS = ("instance", "class", "error", "identity", "preset", "strong", "ordering", "branching", "restart_policy")
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "falsch", "faux", "falso"), False
)
_STATUSES = {status.lower(): status for status in (*ANSWERS, *FAILURES, "TIMEOUT")} | {
    "satisfiable": "SAT",
    "unsatisfiable": "UNSAT",
    "unknown": "TIMEOUT",
    **dict.fromkeys(("optimum found", "optimum_found", "optimal", "opt"), "OPTIMUM"),
}
_DIRECTIONS = {end + rest: f"{end}imise" for end in ("min", "max") for rest in ("", "imise", "imize", "imum")}
_MINUS = ("-", "\u2212")
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}

Record = tuple[int, dict[str, str]]  # a line's number, and its cells by column


def read_delimited(path: Path, timeout: float | None) -> pl.DataFrame:
    delimiter, header, records = _records(path, _decode(path))
    numeric = [name for name in _NUMBERS if name in header]
    cells = [(record[name], SCHEMA[name] == pl.Int64) for _, record in records for name in numeric]
    cells += [(_unsigned(record["objective"]), False) for _, record in records if "objective" in record]
    mark = numbers.decimal_mark(cells) or ("." if delimiter == "," else None)
    readers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(_TEXTS, str),
        "heuristic": canonical_heuristic,
        **dict.fromkeys(
            ("random", "restarts", "nogoods", "cliques"), lambda text: _one_of(_TRUTHS, text, "true or false")
        ),
        **dict.fromkeys(("status", "expect"), lambda text: _one_of(_STATUSES, text, "SAT, UNSAT, OPTIMUM or TIMEOUT")),
        "direction": lambda text: _one_of(_DIRECTIONS, text, "minimise or maximise"),
        "objective": lambda text: _signed(text, numbers.reader(mark, whole=False)),
        **{name: numbers.reader(mark, whole=SCHEMA[name] == pl.Int64) for name in numeric},
    }
    columns: dict[str, list[Any]] = {name: [] for name in readers if name in header}
    for line, record in records:
        for name, values in columns.items():
            text = record[name]
            try:
                if name in ("instance", "heuristic") and not text:
                    raise ValueError("is empty")
                absent = not text if name in ("instance", "class", "heuristic") else text.lower() in _NOTHING
                if name in ("cpu_s", "timeout") and _ENDLESS.fullmatch(text):
                    values.append(math.inf if name == "cpu_s" else None)
                else:
                    values.append(None if absent else readers[name](text))
            except ValueError as error:
                raise ResultsError(f"{path}:{line}: {name} {text[:40]!r} {error}") from None
    return _with_timeouts(completed(pl.DataFrame(columns, {name: SCHEMA[name] for name in columns})), timeout)


def canonical_heuristic(name: str) -> str:
    """The solver's spelling of one of its heuristics; any other name stays as it is."""
    spelled = name.lower().replace("∨", "or").replace("∧", "and")
    if match := re.fullmatch(r"h([1-4]+)(or|and|)", spelled):
        return f"H{''.join(sorted(match[1]))}{match[2]}"
    return {"ac": "AC", "maxrpc": "maxRPC", "hauto": "Hauto"}.get(spelled, name)


def _unsigned(text: str) -> str:
    return text[1:] if text.startswith(_MINUS) else text


def _signed(text: str, read: Callable[[str], float]) -> float | None:
    """Some solvers write an infinite objective where they have no bound."""
    if _ENDLESS.fullmatch(_unsigned(text)):
        return None
    try:
        return read(_unsigned(text)) * (-1 if text.startswith(_MINUS) else 1)
    except ValueError as error:
        raise ValueError(str(error).removesuffix(" of 0 or more")) from None


def _one_of(choices: dict[str, Any], text: str, expected: str) -> Any:
    if text.lower() not in choices:
        raise ValueError(f"should be {expected}")
    return choices[text.lower()]


def _decode(path: Path) -> str:
    data = path.read_bytes()
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        warnings.warn(f"{path} is not UTF-8, so its names are read as Western European", ResultsWarning, stacklevel=4)
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _column_names(cells: list[str]) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.strip().lower()) for cell in cells]


def _records(path: Path, text: str) -> tuple[str, list[str], list[Record]]:
    """Everything above the header is a title; blank lines, comments and repeats of the header are passed over."""
    lines = text.split("\n")
    try:
        start, delimiter, header = _find_header(path, lines)
        body = io.StringIO("\n".join(lines[start + 1 :]))
        reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
        records = []
        for raw in reader:
            line, cells = start + 1 + reader.line_num, [cell.strip() for cell in raw]
            is_comment = cells and cells[0].startswith("#") and len(list(filter(None, cells))) < 2
            if not any(cells) or is_comment or _column_names(cells) == header:
                continue
            lacking = header[len(cells) :]
            if (
                any(cells[len(header) :])
                or set(lacking) & {"instance", "heuristic"}
                or len(list(filter(None, lacking))) > 1
            ):
                raise ResultsError(f"{path}:{line}: {len(cells)} cells, but the header has {len(header)}")
            records.append((line, dict(zip(header, cells + [""] * len(lacking), strict=False))))
    except csv.Error as error:
        raise ResultsError(f"{path}: not a CSV or TSV file ({error})") from None
    if not records:
        raise ResultsError(f"{path}: there are no rows below the header")
    return delimiter, header, records


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    lacking = list(_REQUIRED)
    for number, line in enumerate(lines[:100]):
        for delimiter in ",\t;|":
            header = _column_names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            lacking = min(lacking, [name for name in _REQUIRED if name not in header], key=len)
            if not lacking:
                for twice in (name for name in SCHEMA if header.count(name) > 1):
                    raise ResultsError(f"{path}:{number + 1}: the column {twice} appears twice")
                return number, delimiter, header
    raise ResultsError(f"{path}: no header with the column {', '.join(lacking)}; it needs {', '.join(_REQUIRED)}")


def _with_timeouts(rows: pl.DataFrame, timeout: float | None) -> pl.DataFrame:
    """An empty or infinite time is a timeout, and so is an answer after its limit, which is the file's if stated."""
    time, limit = pl.col("cpu_s"), pl.col("timeout").fill_null(pl.lit(timeout, pl.Float64))
    unstated = pl.when(time.is_null() | (time >= limit)).then(pl.lit("TIMEOUT")).otherwise(pl.lit("SOLVED"))
    is_late = (time.is_infinite() | (time > limit)) & ~pl.col("status").fill_null("").is_in(FAILURES)
    return rows.with_columns(
        status=pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(pl.col("status").fill_null(unstated)),
        timeout=limit,
        cpu_s=pl.when(time.is_finite()).then(time),
    )
