"""Writes a report's folder: a file for each table and for each size of each figure, the macros and the page."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import altair as alt
import vl_convert

from analysis._errors import ResultsWarning
from analysis._figures.sizing import Drawing, Spec, printed
from analysis._render import render
from analysis._render.latex import as_latex_file
from analysis._render.pages import Page, page_of
from analysis._render.table import Table, Tables, in_print
from analysis._render.words import file_names
from analysis._report.contents import Contents
from analysis._report.page import Links, as_html
from analysis._results.keys import nearest
from analysis._tables.settings import Label, Settings

_HALF = 0.49  # two fit side by side, with a space between them
_TALLEST = 0.88  # of a page, which leaves room for a caption
_LEAST_TEXT = 7
_WRITTEN = ".written"  # lists the files, so that the next report can remove those that it would leave stale
_OURS = re.compile(r"(tables|figures)/[\w-][\w.-]*|macros\.tex")


def write_files(folder: Path, contents: Contents, settings: Settings, macros: str | None = None) -> Path:
    """Nothing is written until all is made."""
    page, links = page_of(settings.page), Links({}, {}, {})
    with alt.data_transformers.enable("default", max_rows=None):
        links.specs.update((one.name, one.chart.to_dict(validate=False)) for one in contents.figures)
    files = {"macros.tex": macros.encode()} if macros else {}
    for name, made in contents.tables.items():
        files[f"tables/{name}.csv"] = render(made, "csv").encode()
    named = _table_files(contents.tables)
    for name in settings.captions.keys() - named.keys():
        cause = f"{settings.source}captions: this report has no table {name!r}{nearest(name, named)}"
        warnings.warn(cause, ResultsWarning, stacklevel=2)
    for name, (shown, table) in named.items():
        files[f"tables/{name}.tex"] = _latex(name, table, page, settings).encode()
        links.of_tables[id(shown)] = name
    for name, spec in links.specs.items():
        links.of_figures[name] = []
        for ending, svg in _sizes(name, spec, page):
            files |= {
                f"figures/{name}{ending}.svg": svg.encode(),
                f"figures/{name}{ending}.pdf": _pdf(svg),
            }
            links.of_figures[name].append(ending)
    files["index.html"] = as_html(contents, links).encode()
    _replace(folder, files)
    return folder / "index.html"


def _table_files(tables: dict[str, Tables]) -> dict[str, tuple[Table, Table]]:
    """Each table of the page that LaTeX gets, and its form in print.

    The first of a kind has the kind's name, and the others add the words in which their titles differ from its own.
    """
    stems, found = [], []
    for kind, made in tables.items():
        firsts: dict[str, list[str]] = {}
        for shown in made.shown if kind != "unsolved" else ():
            for table in in_print([shown]):
                phrases = re.split(r"[:,] ", table.title.removesuffix(table.part).replace("with restarts", "restarts"))
                first = firsts.setdefault(table.part, phrases)
                stems.append("-".join([kind, *(one for one in phrases if one not in first)]) + table.part)
                found.append((shown, table))
    return dict(zip(file_names(stems), found, strict=True))


def _latex(name: str, table: Table, page: Page, settings: Settings) -> str:
    label = "-".join(filter(None, [settings.prefix, name]))
    if not (caption := settings.captions.get(name)):
        return as_latex_file(table, page, label)
    if caption.latex:
        caption = Label(f"caption of {name}", caption.latex)
        table.latex = {**table.latex, caption.text: str(caption.latex)}
    return as_latex_file(table, page, label, caption.shown)


def _sizes(name: str, spec: Spec, page: Page) -> Iterator[tuple[str, str]]:
    """Each file's ending and its SVG. There is no half size where that would be taller than the page."""
    for ending, width in {"": page.width, "-wide": page.across}.items():
        for number, part in enumerate(_parts(spec, width, page) if width else (), 1):
            if not _fits(part, page):
                cause = f"the figure {name} does not fit the page; give shorter labels, or fewer runs with --where"
                warnings.warn(cause, ResultsWarning, stacklevel=2)
            yield f"-part-{number}" * (number > 1) + ending, part.svg
    if _fits(half := printed(spec, _HALF * page.width), page):
        yield "-half", half.svg


def _fits(drawing: Drawing, page: Page) -> bool:
    return drawing.height <= _TALLEST * page.height and drawing.text >= _LEAST_TEXT


def _parts(spec: Spec, width: float, page: Page) -> list[Drawing]:
    """A figure of more panels than a page holds goes on in further files."""
    panels, whole = spec.get("concat", ()), printed(spec, width)
    if len(panels) < 2 or _fits(whole, page):
        return [whole]
    half = 2 * math.ceil(len(panels) / 4) if len(panels) > 2 else 1  # panels often come in pairs
    return [part for some in (panels[:half], panels[half:]) for part in _parts(spec | {"concat": some}, width, page)]


def _pdf(svg: str) -> bytes:
    """pdfLaTeX warns of any version above 1.5, and these drawings use nothing newer."""
    return vl_convert.svg_to_pdf(svg).replace(b"%PDF-1.7", b"%PDF-1.5", 1)


def _replace(folder: Path, files: dict[str, bytes]) -> None:
    """A paper must not go on including a table of runs that are gone."""
    for subfolder in ("figures", "tables"):
        (folder / subfolder).mkdir(parents=True, exist_ok=True)
    with suppress(FileNotFoundError):
        for name in (folder / _WRITTEN).read_text(errors="replace").splitlines():
            if name not in files and _OURS.fullmatch(name):
                (folder / name).unlink(missing_ok=True)
    (folder / _WRITTEN).write_text("".join(f"{name}\n" for name in files))
    for name, content in files.items():
        (folder / name).write_bytes(content)
