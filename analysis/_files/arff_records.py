"""The records of an ARFF file, and the limit of the ASlib scenario that it belongs to."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from analysis._errors import ResultsError
from analysis._files.header import Table, header_of
from analysis._files.text import lines_of

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)", re.IGNORECASE)
_CELL = re.compile(rf""" *+({_QUOTED}|(?!['"])[^,\t%]*+) *+(\t*+ *+,\t*|\t*+ *+%.*|\t+|$)""")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}
_CUTOFF = re.compile(r"""algorithm_cutoff_time\s*:\s*['"]?([^'"#]*)""")


def is_arff(lines: list[str]) -> bool:
    openings = (line.split()[0].lower() for _, line in _statements(lines))
    return next(openings, "") in ("@relation", "@attribute") and next(openings, "") in ("@attribute", "@data")


def arff_table(path: Path, lines: list[str], columns: Mapping[str, str]) -> Table:
    statements, titles = _statements(lines), []
    for number, line in statements:
        if re.match(r"@data\s*(%|$)", line, re.IGNORECASE):
            break
        if attribute := _ATTRIBUTE.match(line):
            titles.append(_value(attribute[1]))
        elif not line.lower().startswith("@relation"):
            raise ResultsError(f"{path}:{number}: {line[:40]!r} should be @ATTRIBUTE or @DATA")
    header, records = header_of(str(path), titles, columns), []
    for number, line in statements:
        cells = _cells(f"{path}:{number}", line)
        if len(cells) != len(titles):
            raise ResultsError(f"{path}:{number}: {len(cells)} cells, but there are {len(titles)} attributes")
        records.append((number, {name: cells[place] for name, place in header.places.items()}))
    return Table(header, records, ".")


def scenario_limit(path: Path) -> float | None:
    description = path.with_name("description.txt")
    for number, line in enumerate(lines_of(description) if description.is_file() else [], 1):
        if (match := _CUTOFF.match(line)) and (text := match[1].strip()) not in ("", "?", "~", "null"):
            try:
                limit = float(text)
            except ValueError:
                limit = math.nan
            if not 0 < limit < math.inf:
                raise ResultsError(f"{description}:{number}: algorithm_cutoff_time {text!r} is not a number of seconds")
            return limit
    return None


def _statements(lines: list[str]) -> Iterator[tuple[int, str]]:
    return ((number, text) for number, line in enumerate(lines, 1) if (text := line.strip()) and text[0] != "%")


def _cells(where: str, line: str) -> list[str]:
    if line.startswith("{"):
        raise ResultsError(f"{where}: sparse ARFF cannot be read; write every value of a row")
    cells, at = [], 0
    while match := _CELL.match(line, at):
        cells.append(_value(match[1].strip()))
        if not match[2] or "%" in match[2]:
            return cells
        at = match.end()
    raise ResultsError(f"{where}: a quote is not closed, or no comma follows it")


def _value(text: str) -> str:
    if text.startswith(("'", '"')):
        return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text[1:-1]).strip()
    return "" if text == "?" else text
