"""Tables as floats that fit a page. They need only booktabs."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from analysis._render.fitting import Fitting, Line, Part, Space
from analysis._render.latex_names import Typesetter
from analysis._render.pages import Font, Page
from analysis._render.table import Cell, Table, in_print
from analysis._render.words import broken, pieces, printable

_NEEDS = "% Needs \\usepackage{booktabs}\n"
_FILLED = 0.9  # the share of a line that prose can be counted on to fill
_USABLE = 0.94  # of a page's height; the rest is for the space around a caption
_LONGEST_WORD = 10  # ems; a longer one may break in prose
_LONGEST_OPENING = 112  # ems of a lead or a note that may join the caption
_FEWEST_LINES = 12  # under even the longest caption
_RULES = 2  # lines' worth of rules and space around a tabular
_SKIP = r"\par\medskip"
_WAITING_FLOATS = 12  # LaTeX stops when too many wait for a place


class _Block(NamedTuple):
    latex: str
    lines: float


def as_latex(tables: list[Table], page: Page) -> str:
    labels: set[str] = set()
    return _file([one for table in in_print(tables) for one in _Layout(table, page).floats(_label(table, labels))])


def as_latex_file(table: Table, page: Page, label: str, caption: str | None = None) -> str:
    """`caption` takes the place of the title and the lead."""
    return _file(_Layout(table, page).floats(f"tab:{label}", caption))


def _file(floats: list[str]) -> str:
    breaks = ("\\clearpage\n" * (place > 0 and place % _WAITING_FLOATS == 0) for place in count())
    return _NEEDS * bool(floats) + "\n".join(map(str.__add__, breaks, floats))


def _unnumbered(title: str) -> str:
    return re.sub(r"^Table \d+: (.)", lambda match: match[1].upper(), title)


def _label(table: Table, taken: set[str]) -> str:
    """From the title alone, so that references outlive a change of the figures."""
    title = printable(_unnumbered(table.title)).lower()
    stem = "tab:" + "-".join(re.findall(r"[a-z0-9]+", re.sub(r"[^ -~]", lambda match: f"u{ord(match[0]):x}", title)))
    label = next(label for n in count(1) if (label := stem + f":{n}" * (n > 1)) not in taken)
    taken.add(label)
    return label


class _Layout:
    """One table on one kind of page. Heights are counted in the lines of its font."""

    def __init__(self, table: Table, page: Page) -> None:
        self._setter = Typesetter(table.latex)
        self._table, self._page, self._width = self._setter.packed_table(table), page, page.width
        self._font, self._fitting = self._fitted()
        if page.across and self._fitting.part_count() > 1:
            self._width = page.across
            self._font, self._fitting = self._fitted()

    def _fitted(self) -> tuple[Font, Fitting]:
        """The smallest font is used only where a table is then split less."""

        def fitted(font: Font) -> tuple[Font, Fitting]:
            space = Space(self._width / font.em, font.gap, self._setter.ems, self._setter.bold_ems)
            return font, Fitting(self._table, space)

        if (normal := fitted(self._page.fonts[0]))[1].needs_no_wrapping():
            return normal
        small, smallest = map(fitted, self._page.fonts[1:])
        return smallest if smallest[1].part_count() < small[1].part_count() else small

    def floats(self, label: str, caption: str | None = None) -> list[str]:
        """The lead, or else the first note, joins the caption. A long table goes on in further floats of its number."""
        table, notes = self._table, self._table.notes
        if caption is None:
            notes = [*filter(None, [table.lead]), *notes]
            opening = 1 if notes and self._setter.ems(notes[0]) < _LONGEST_OPENING * (1 + bool(table.lead)) else 0
            caption, notes = " ".join([_unnumbered(table.title) + ".", *notes[:opening]]), notes[opening:]
        caption = self._setter.packed(caption)
        taken = self._height(f"Table 000: {caption} Continued.", self._page.fonts[0])
        room = max(int(_USABLE * self._page.height / self._font.line - taken), _FEWEST_LINES)
        kind, places = ("table", "htbp") if self._width == self._page.width else ("table*", "tp")
        floats = [
            [
                rf"\begin{{{kind}}}[{places}]",
                r"\centering" + r"\addtocounter{table}{-1}" * (number > 0),
                rf"\caption{{{self._prose(caption + ' Continued.' * (number > 0))}}}",
                *[rf"\label{{{label}}}"] * (number == 0),
                rf"{self._font.command}\setlength{{\tabcolsep}}{{{self._font.gap / 2:g}em}}"
                r"\renewcommand{\arraystretch}{1}",
                *(block.latex for block in on_page),
                rf"\end{{{kind}}}",
            ]
            for number, on_page in enumerate(_pages(self._blocks(notes, room), room))
        ]
        return ["\n".join(lines) + "\n" for lines in floats]

    def _blocks(self, notes: list[str], room: int) -> list[_Block]:
        """Notes share a page with the last rows, unless they would take half of it."""
        below, parts = list(self._notes(notes, room)), self._fitting.parts()
        kept = math.ceil(sum(note.lines for note in below))
        if kept > room / 2:
            return [*(block for part in parts for block in self._tabulars(part, room)), *below]
        *blocks, last = (block for part in parts for block in self._tabulars(part, room - kept))
        return [*blocks, _Block("\n".join(block.latex for block in (last, *below)), last.lines + kept)]

    def _tabulars(self, part: Part, room: int) -> Iterator[_Block]:
        """One for each page. A row is divided only if it is longer than a page."""
        labels = self._table.labels
        head = [
            rf"\begin{{tabular}}{{@{{}}{'l' * labels}{'r' * (len(part.widths) - labels)}@{{}}}}",
            r"\toprule",
            *self._group_lines(part),
            *map(self._line, part.headings),
            r"\midrule",
        ]
        above = len(part.groups) + len(part.headings) + _RULES
        most, first_total = max(1, room - above - 1), len(part.rows) - self._table.totals
        apart = any(len(row) > 1 for row in part.rows)
        rows = [
            _Block(
                "\\midrule\n" * (place == first_total and not at) + "\n".join(map(self._line, row[at : at + most])),
                len(row[at : at + most]) + 0.25 * apart + 0.5 * (place == first_total),
            )
            for place, row in enumerate(part.rows)
            for at in range(0, len(row), most)
        ]
        if self._table.totals and len(rows) > 1:  # a total gets no page to itself
            rows[-2:] = [_Block(f"{rows[-2].latex}\n{rows[-1].latex}", rows[-2].lines + rows[-1].lines)]
        for page in _pages(rows, room - above):
            body = ("\n\\addlinespace[2pt]\n" if apart else "\n").join(row.latex for row in page)
            lines = [_SKIP, *head, body, r"\bottomrule", r"\end{tabular}"]
            yield _Block("\n".join(lines), above + sum(row.lines for row in page))

    def _group_lines(self, part: Part) -> Iterator[str]:
        spans = list(pairwise(accumulate(part.spans, initial=0)))
        for line in part.groups:
            cells = (
                rf"\multicolumn{{{end - start}}}{{{'@{}' * (start == 0)}c{'@{}' * (end == len(part.widths))}}}"
                rf"{{{self._setter.set(cell.text)}}}"
                for cell, (start, end) in zip(line, spans, strict=True)
            )
            yield " & ".join(cells) + r" \\"
        if part.groups:
            named = [span for cell, span in zip(part.groups[-1], spans, strict=True) if cell.text]
            yield "".join(
                rf"\cmidrule({'lr' if end < len(part.widths) else 'l'}){{{start + 1}-{end}}}" for start, end in named
            )

    def _line(self, cells: Line) -> str:
        def cell(content: Cell) -> str:
            return rf"\textbf{{{self._setter.set(content.text)}}}" if content.bold else self._setter.set(content.text)

        return " & ".join(map(cell, cells)) + r" \\"

    def _notes(self, notes: list[str], room: int) -> Iterator[_Block]:
        """They run on as one paragraph, which is divided only if it is longer than a page."""
        font = self._page.fonts[-1]
        most = (room - 2) * (_FILLED * self._width / font.em - _LONGEST_WORD)
        for text in filter(None, broken(printable(" ".join(notes)), most, self._setter.ems)):
            latex = rf"\parbox{{\linewidth}}{{{font.command}\raggedright {self._prose(text)}}}"
            yield _Block(f"{_SKIP}\n{latex}", self._height(text, font) + 0.5)

    def _height(self, prose: str, font: Font) -> float:
        lines = broken(printable(prose), _FILLED * self._width / font.em, self._setter.ems)
        return len(lines) * font.line / self._font.line

    def _prose(self, text: str) -> str:
        """With places to break in long names, as TeX finds none there."""
        words = (pieces(word, _LONGEST_WORD, self._setter.ems) for word in printable(text).split(" "))
        return " ".join(r"\allowbreak{}".join(map(self._setter.set, word)) for word in words)


def _pages(blocks: list[_Block], room: float) -> list[list[_Block]]:
    pages: list[list[_Block]] = [[]]
    for block in blocks:
        if pages[-1] and sum(other.lines for other in pages[-1]) + block.lines > room:
            pages.append([])
        pages[-1].append(block)
    return pages
