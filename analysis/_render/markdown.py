"""Tables as Markdown, whole: whatever shows them decides how they wrap."""

import re

from analysis._render.table import Cell, Table
from analysis._render.words import printable


def as_markdown(tables: list[Table]) -> str:
    return "\n".join(map(_table, tables))


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|~$!#])", r"\\\1", printable(text)).replace("&", "&amp;").replace("<", "&lt;")


def _table(table: Table) -> str:
    def line(cells: list[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def cell(content: Cell) -> str:
        return f"**{markdown_text(content.text)}**" if content.bold else markdown_text(content.text)

    rule = [":--" if place < table.labels else "--:" for place in range(len(table.columns))]
    grid = [line(list(map(markdown_text, _flat_columns(table)))), line(rule)]
    grid += [line(list(map(cell, row))) for row in table.rows]
    above = [f"### {markdown_text(table.title)}", *filter(None, [markdown_text(table.lead)])]
    return "\n\n".join([*above, "\n".join(grid), *map(markdown_text, table.notes)]) + "\n"


def _flat_columns(table: Table) -> list[str]:
    above = [name for name, width in table.groups for _ in range(width)] or [""] * len(table.columns)
    return [f"{group} {column}".strip() for group, column in zip(above, table.columns, strict=True)]
