"""Tables as text, Markdown, LaTeX and CSV. Whatever a name contains, it stays text."""

import re
from collections.abc import Callable
from dataclasses import replace

import polars as pl
import polars.selectors as cs
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from analysis._table import Cell, Table, Tables

_ROWS_ON_A_PAGE = 40
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "×": r"$\times$",
    "∨": r"$\vee$",
    "∧": r"$\wedge$",
    "≥": r"$\geq$",
    "–": "--",
}
# What pdfLaTeX sets in its default encoding. Anything else would stop it, and is written as its code point.
_SETTABLE = re.compile(r"[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")


def printable(text: str) -> str:
    """Control characters written out, so that a name cannot move the cursor or break a line."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def _flat_columns(table: Table) -> list[str]:
    above = [name for name, width in table.groups for _ in range(width)] or [""] * len(table.columns)
    return [f"{group} {column}".strip() for group, column in zip(above, table.columns, strict=True)]


def _text(table: Table, color: bool) -> str:
    above = [name if place == 0 else "" for name, width in table.groups for place in range(width)]
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, column in enumerate(table.columns):
        heading = "\n".join(map(printable, [above[place], column] if above else [column]))
        grid.add_column(Text(heading), justify="left" if place < table.labels else "right", no_wrap=True)
    mark = "" if color else "*"
    for row in table.rows:
        grid.add_row(*(Text(printable(cell.text) + mark * cell.bold, "bold" if cell.bold else "") for cell in row))
    width = sum(4 + 4 * cell_len(text) for text in _flat_columns(table)) + 10_000
    console = Console(width=width, height=25, force_terminal=color, color_system="standard" if color else None)
    with console.capture() as capture:
        console.print(grid)
    lines = [line.rstrip() for line in capture.get().splitlines()]
    return "\n".join([printable(table.title), "", *lines, "", *map(printable, table.notes)]).rstrip() + "\n"


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|~$!#])", r"\\\1", printable(text)).replace("&", "&amp;").replace("<", "&lt;")


def _markdown(table: Table, _: bool) -> str:
    def line(cells: list[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def cell(content: Cell) -> str:
        return f"**{markdown_text(content.text)}**" if content.bold else markdown_text(content.text)

    rule = [":--" if place < table.labels else "--:" for place in range(len(table.columns))]
    grid = [line(list(map(markdown_text, _flat_columns(table)))), line(rule)]
    grid += [line(list(map(cell, row))) for row in table.rows]
    return "\n\n".join([f"### {markdown_text(table.title)}", "\n".join(grid), *map(markdown_text, table.notes)]) + "\n"


def _latex_text(text: str) -> str:
    if re.fullmatch(r"[0-9.,]*", text):
        return text
    return "".join(
        _LATEX.get(character) or (character if _SETTABLE.match(character) else f"U+{ord(character):04X}")
        for character in re.sub("--", "-\0-", printable(text))
    ).replace("U+0000", "{}")


def _latex(table: Table, _: bool) -> str:
    """A long table becomes several, each of which fits a page."""
    pages = [table.rows[at : at + _ROWS_ON_A_PAGE] for at in range(0, max(1, len(table.rows)), _ROWS_ON_A_PAGE)]
    return "\\clearpage\n".join(_latex_page(replace(table, rows=rows)) for rows in pages)


def _latex_page(table: Table) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    def cell(content: Cell) -> str:
        return rf"\textbf{{{_latex_text(content.text)}}}" if content.bold else _latex_text(content.text)

    head, start, rules = [], 1, ""
    if table.groups:
        head.append(line([rf"\multicolumn{{{width}}}{{c}}{{{_latex_text(name)}}}" for name, width in table.groups]))
        for name, width in table.groups:
            rules += rf"\cmidrule(lr){{{start}-{start + width - 1}}}" if name else ""
            start += width
        head.append(rules)
    lines = [
        r"\begin{table}",
        r"\centering" + (r"\scriptsize\setlength{\tabcolsep}{2pt}" if len(table.columns) > 7 else ""),
        rf"\caption{{{_latex_text(' '.join([table.title + '.', *table.notes]))}}}",
        rf"\begin{{tabular}}{{{'l' * table.labels}{'r' * (len(table.columns) - table.labels)}}}",
        r"\toprule",
        *head,
        line(list(map(_latex_text, table.columns))),
        r"\midrule",
        *(line(list(map(cell, row))) for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _csv(data: pl.DataFrame) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    texts = data.with_columns(cs.enum().cast(pl.String))
    return texts.with_columns(cs.string().str.replace(r"^(\s*[=+\-@]|[\t\r])", "'${1}")).write_csv()


_LAYOUTS: dict[str, Callable[[Table, bool], str]] = {"text": _text, "markdown": _markdown, "latex": _latex}


def render(tables: Tables, format: str = "text", *, color: bool = False) -> str:
    """`format` is text, markdown, latex or csv. Without `color`, text marks bold cells with a star."""
    if format == "csv":
        return _csv(tables.data)
    return "\n".join(_LAYOUTS[format](table, color) for table in tables.shown)
