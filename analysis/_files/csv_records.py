"""The records of a CSV or TSV file, as spreadsheets and people write them."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

from analysis._errors import ResultsError
from analysis._files.header import REQUIRED, Header, Table, header_of, lacking, no_header
from analysis._files.spelling import as_word


def csv_table(path: Path, lines: list[str], columns: Mapping[str, str]) -> Table:
    """Everything above the header is a title; blank lines, comments and repeats of the header are passed over."""
    try:
        start, delimiter, header = _find_header(path, lines, columns)
        words = [as_word(cell) for cell in header.cells]
        last_name = max(header.places["instance"], header.places["heuristic"])
        reader = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True)
        records = []
        for raw in reader:
            line, cells = start + reader.line_num, [cell.strip() for cell in raw]
            is_comment = cells and cells[0].startswith("#") and len(list(filter(None, cells))) < 2
            if not any(cells) or is_comment or (as_word(cells[0]) == words[0] and list(map(as_word, cells)) == words):
                continue
            missing = words[len(cells) :]
            if any(cells[len(words) :]) or len(cells) <= last_name or len(list(filter(None, missing))) > 1:
                raise ResultsError(f"{path}:{line}: {len(cells)} cells, but the header has {len(words)}")
            cells += [""] * len(missing)
            records.append((line, {name: cells[place] for name, place in header.places.items()}))
    except csv.Error as error:
        raise ResultsError(f"{path}: not a CSV or TSV file ({error})") from None
    return Table(header, records, "." if delimiter == "," else None)


def _find_header(path: Path, lines: list[str], columns: Mapping[str, str]) -> tuple[int, str, Header]:
    nearest: tuple[str, list[str], list[str]] = (str(path), list(REQUIRED), [])
    for aliases in (False, True):
        for number, line in enumerate(lines[:100], 1):
            for delimiter in ",\t;|":
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                names = lacking(cells, columns, aliases=aliases)
                if not names:
                    return number, delimiter, header_of(f"{path}:{number}", cells, columns)
                if len(names) < len(nearest[1]):
                    nearest = f"{path}:{number}", names, cells
    raise no_header(*nearest, columns)
