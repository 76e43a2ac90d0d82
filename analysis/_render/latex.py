"""Tables as floats that fit a page of the `article` class, at 10, 11 or 12 points. They need only booktabs."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from analysis._render.fitting import Fitting, Line, Part, Space
from analysis._render.latex_text import bold_ems, ems, latex_text
from analysis._render.table import Cell, Table
from analysis._render.words import broken, pieces, printable

# The text width and the gap between columns, in ems of each size.
_SIZES = {
    size: Space(width, gap, ems, bold_ems)
    for size, width, gap in (("normalsize", 32.5, 1.2), ("small", 35.5, 0.8), ("footnotesize", 38.5, 0.7))
}
_PROSE = 28  # ems that a line of a caption or a note can be counted on to hold
_LONGEST_WORD = 10  # ems; a longer one may break in prose
_LINES_ON_A_PAGE = {"normalsize": 36, "small": 39, "footnotesize": 42}
_FEWEST_LINES = 12  # under even the longest caption
_RULES = 2  # lines' worth of rules and space around a tabular
_SKIP = r"\par\medskip"
_WAITING_FLOATS = 12  # LaTeX stops when too many wait for a place


class _Block(NamedTuple):
    latex: str
    lines: float


def as_latex(tables: list[Table]) -> str:
    labels: set[str] = set()
    return "\n".join(
        "\\clearpage\n" * (place > 0 and place % _WAITING_FLOATS == 0) + _table(table, labels)
        for place, table in enumerate(tables)
    )


def _table(table: Table, labels: set[str]) -> str:
    """The lead, or else the first note, joins the caption. A long table becomes several floats."""
    title = re.sub(r"^Table \d+: (.)", lambda match: match[1].upper(), table.title)
    notes = [*filter(None, [table.lead]), *table.notes]
    in_caption = 1 if notes and ems(notes[0]) < 4 * _PROSE else 0
    caption = " ".join([title + ".", *notes[:in_caption]])
    size, fitting = _size(table)
    room = max(_LINES_ON_A_PAGE[size] - len(_prose_lines(f"Table 000: {caption} Continued.")), _FEWEST_LINES)
    blocks = _blocks(fitting.parts(), table.labels, notes[in_caption:], room)
    floats = [
        [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{_prose(caption + ' Continued.' * (page > 0))}}}",
            rf"\label{{{_label(title, labels)}}}",
            rf"\{size}\setlength{{\tabcolsep}}{{{_SIZES[size].gap / 2:g}em}}",
            *(block.latex for block in on_page),
            r"\end{table}",
        ]
        for page, on_page in enumerate(_pages(blocks, room))
    ]
    return "\\clearpage\n".join("\n".join(lines) + "\n" for lines in floats)


def _size(table: Table) -> tuple[str, Fitting]:
    """The smallest size is used only where it keeps a table in one piece."""
    if (normal := Fitting(table, _SIZES["normalsize"])).needs_no_wrapping():
        return "normalsize", normal
    small, smallest = Fitting(table, _SIZES["small"]), Fitting(table, _SIZES["footnotesize"])
    if smallest.needs_no_splitting() and not small.needs_no_splitting():
        return "footnotesize", smallest
    return "small", small


def _label(title: str, taken: set[str]) -> str:
    """From the title alone, so that references outlive a change of the figures."""
    words = re.findall(r"[a-z0-9]+", re.sub(r"[^ -~]", lambda match: f"u{ord(match[0]):x}", title.lower()))
    stem = "tab:" + "-".join(words)
    label = next(label for n in count(1) if (label := stem + f":{n}" * (n > 1)) not in taken)
    taken.add(label)
    return label


def _blocks(parts: list[Part], labels: int, notes: list[str], room: int) -> list[_Block]:
    """Notes share a page with the last rows, unless they would take half of it."""
    below = list(_notes(notes, room))
    kept = math.ceil(sum(note.lines for note in below))
    if kept > room / 2:
        return [*(block for part in parts for block in _tabulars(part, labels, room)), *below]
    *blocks, last = (block for part in parts for block in _tabulars(part, labels, room - kept))
    return [*blocks, _Block("\n".join(block.latex for block in (last, *below)), last.lines + kept)]


def _pages(blocks: list[_Block], room: float) -> list[list[_Block]]:
    pages: list[list[_Block]] = [[]]
    for block in blocks:
        if pages[-1] and sum(other.lines for other in pages[-1]) + block.lines > room:
            pages.append([])
        pages[-1].append(block)
    return pages


def _tabulars(part: Part, labels: int, room: int) -> Iterator[_Block]:
    """One for each page. A row is divided only if it is longer than a page."""
    head = [
        rf"\begin{{tabular}}{{@{{}}{'l' * labels}{'r' * (len(part.widths) - labels)}@{{}}}}",
        r"\toprule",
        *_group_lines(part),
        *map(_line, part.headings),
        r"\midrule",
    ]
    above = len(part.groups) + len(part.headings) + _RULES
    most = max(1, room - above - 1)
    apart = any(len(row) > 1 for row in part.rows)
    rows = [
        _Block("\n".join(map(_line, lines)), len(lines) + 0.25 * apart)
        for row in part.rows
        for lines in (row[at : at + most] for at in range(0, len(row), most))
    ]
    for page in _pages(rows, room - above):
        body = ("\n\\addlinespace[2pt]\n" if apart else "\n").join(row.latex for row in page)
        lines = [_SKIP, *head, body, r"\bottomrule", r"\end{tabular}"]
        yield _Block("\n".join(lines), above + sum(row.lines for row in page))


def _group_lines(part: Part) -> Iterator[str]:
    spans = list(pairwise(accumulate(part.spans, initial=0)))
    for line in part.groups:
        cells = (
            rf"\multicolumn{{{end - start}}}{{{'@{}' * (start == 0)}c{'@{}' * (end == len(part.widths))}}}"
            rf"{{{latex_text(cell.text)}}}"
            for cell, (start, end) in zip(line, spans, strict=True)
        )
        yield " & ".join(cells) + r" \\"
    if part.groups:
        named = [span for cell, span in zip(part.groups[-1], spans, strict=True) if cell.text]
        yield "".join(
            rf"\cmidrule({'lr' if end < len(part.widths) else 'l'}){{{start + 1}-{end}}}" for start, end in named
        )


def _line(cells: Line) -> str:
    def cell(content: Cell) -> str:
        return rf"\textbf{{{latex_text(content.text)}}}" if content.bold else latex_text(content.text)

    return " & ".join(map(cell, cells)) + r" \\"


def _notes(notes: list[str], room: int) -> Iterator[_Block]:
    for note in notes:
        for text in broken(printable(note), (room - 2) * (_PROSE - _LONGEST_WORD), ems):
            latex = rf"\parbox{{\linewidth}}{{\footnotesize\raggedright {_prose(text)}}}"
            yield _Block(f"{_SKIP}\n{latex}", len(_prose_lines(text)) + 0.5)


def _prose_lines(text: str) -> list[str]:
    return broken(printable(text), _PROSE, ems)


def _prose(text: str) -> str:
    """With places to break in long names, as TeX finds none there."""
    words = (pieces(word, _LONGEST_WORD, ems) for word in printable(text).split(" "))
    return " ".join(r"\allowbreak{}".join(map(latex_text, word)) for word in words)
