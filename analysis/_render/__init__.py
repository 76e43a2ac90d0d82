"""Tables as text, Markdown, LaTeX and CSV. Whatever a name contains, it stays text."""

from collections.abc import Callable

from analysis._render.csv import as_csv
from analysis._render.latex import as_latex
from analysis._render.markdown import as_markdown, markdown_text
from analysis._render.pages import Page, page_of
from analysis._render.table import Tables
from analysis._render.text import as_text, wrapped
from analysis._render.words import printable

__all__ = ["markdown_text", "printable", "render", "wrapped"]

_FORMATS: dict[str, Callable[[Tables, bool, Page], str]] = {
    "text": lambda tables, color, _: as_text(tables.shown, color),
    "markdown": lambda tables, *_: as_markdown(tables.shown),
    "latex": lambda tables, _, page: as_latex(tables.shown, page),
    "csv": lambda tables, *_: as_csv(tables.data),
}


def render(tables: Tables, format: str = "text", *, color: bool = False, page: str = "article") -> str:
    """`format` is text, markdown, latex or csv. Without `color`, text marks bold cells with a star.

    LaTeX fits the `page`: article, lncs, lipics, two-column, or a width such as 12.2cm.
    """
    return _FORMATS[format](tables, color, page_of(page))
