"""Tables and prose for a terminal of 80 columns."""

from dataclasses import replace
from itertools import accumulate, pairwise

from rich.cells import cell_len

from analysis._render.fitting import Fitting, Line, Part, Space
from analysis._render.table import Cell, Table
from analysis._render.words import broken, printable

COLUMNS = 80
_ROOMY, _TIGHT = (Space(COLUMNS, gap, cell_len, cell_len) for gap in (3, 2))


def wrapped(text: str, indent: str = "") -> str:
    """A paragraph, printable and in lines of at most 80 columns. Those after the first start with `indent`."""
    return f"\n{indent}".join(broken(printable(text), COLUMNS - cell_len(indent), cell_len))


def as_text(tables: list[Table], color: bool) -> str:
    return "\n".join(_table(table if color else _starred(table)) for table in tables)


def _starred(table: Table) -> Table:
    rows = [[Cell(cell.text + "*") if cell.bold else cell for cell in row] for row in table.rows]
    return replace(table, rows=rows)


def _table(table: Table) -> str:
    space = _ROOMY if Fitting(table, _ROOMY).needs_no_wrapping() else _TIGHT
    grids = [_grid(part, table.labels, int(space.gap)) for part in Fitting(table, space).parts()]
    return (
        "\n\n".join(
            [*map(wrapped, filter(None, [table.title, table.lead])), *grids, "\n".join(map(wrapped, table.notes))]
        ).rstrip()
        + "\n"
    )


def _grid(part: Part, labels: int, gap: int) -> str:
    def line(cells: Line, widths: list[int], sides: str) -> str:
        return (" " * gap).join(map(_padded, cells, widths, sides)).rstrip()

    def total(widths: list[int]) -> int:
        return sum(widths) + gap * (len(widths) - 1)

    widths = list(map(int, part.widths))
    spanned = [total(widths[start:end]) for start, end in pairwise(accumulate(part.spans, initial=0))]
    sides = "<" * labels + ">" * len(widths)
    return "\n".join(
        [
            *(line(cells, spanned, "^" * len(spanned)) for cells in part.groups),
            *(line(cells, widths, sides) for cells in part.headings),
            "─" * total(widths),
            *(line(cells, widths, sides) for row in part.rows for cells in row),
        ]
    )


def _padded(cell: Cell, width: int, side: str) -> str:
    spare = width - cell_len(cell.text)
    before = {"<": 0, "^": spare // 2, ">": spare}[side]
    return " " * before + (f"\x1b[1m{cell.text}\x1b[0m" if cell.bold else cell.text) + " " * (spare - before)
