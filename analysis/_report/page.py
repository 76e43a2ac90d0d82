"""The page. Every figure in it is worked out here or before; its scripts only choose, sort and draw."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import altair as alt
import jinja2
import polars as pl
import vl_convert

from analysis._figures import comparisons
from analysis._figures.catalog import View
from analysis._figures.costs import SOLVED, best_first
from analysis._figures.sizing import Room, Spec, sized
from analysis._figures.style import PALETTE, Figure, data, sampled
from analysis._problems.checks import Problem
from analysis._render import printable
from analysis._render.table import Cell, Table
from analysis._render.words import broken
from analysis._report.contents import Contents
from analysis._results.runs import configs_of
from analysis._words import natural

_MOST_CELLS = 400_000  # of one table or one view
_ROOMS = {"wide": Room(760, 12.5), "narrow": Room(345, 11)}
_TITLE_CHARACTERS = 40
_TEMPLATES = Path(__file__).with_name("templates")
# Each with the kinds of table and of figure that it shows.
_SECTIONS = {
    "Before and after": (["compare-summary"], ["compare"]),
    "Changes": (["compare-answers", "compare-counters", "compare-regressions"], []),
    "Ranking": (["ranking", "families"], []),
    "Wins and losses": (["table5"], []),
    "Over time": ([], ["gap", "bounds"]),
    "Sweeps": (["sweep"], ["sweep"]),
    "Comparisons": ([], ["cactus", "profile", "scatter"]),
    "Any two": ([], []),
    "Unsolved": (["unsolved"], []),
    "Effort": (["l", "strong"], ["figure6"]),
    "Seeds": ([], ["seeds"]),
    "Activity": (["activity", "clusters"], ["figure1", "figure2", "figure3"]),
    "Instances": (["instances"], []),
    "Provenance": (["provenance"], []),
}


class Links(NamedTuple):
    specs: dict[str, Spec]  # of each figure
    of_figures: dict[str, list[str]]  # the endings of each one's files
    of_tables: dict[int, str]  # the name of each one's LaTeX file, by its id


def as_html(contents: Contents, links: Links) -> str:
    rows = contents.rows
    classes = rows.group_by("instance").agg(pl.col("class").max() if "class" in rows else pl.lit("").alias("class"))
    family_of = {printable(name): printable(family or "none") for name, family in sorted(classes.rows())}
    views = [_view(view) for view in contents.views]
    choices = {
        "config": list(map(printable, configs_of(rows))),
        "family": sorted(set(family_of.values()), key=natural),
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=jinja2.select_autoescape(["html"]),
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html").render(
        contents=contents,
        problems=_each_kind_first(contents.problems),
        links=links,
        sections=list(_sections(contents, has_pairs=any(len(view["configs"]) > 1 for view in views))),
        choices=choices,
        facts={"familyOf": list(family_of.items()), "views": views},
        table_data=_table,
        table_file=lambda table: links.of_tables.get(id(table)),
        chart_data=lambda figure: _chart(links.specs[figure.name]),
        most_rows=_most_rows,
        how_to_read=comparisons.HOW_TO_READ,
        # Vega, Vega-Lite and Vega-Embed, as vl-convert ships them.
        library=str(vl_convert.javascript_bundle()).replace("</script", r"<\/script"),  # type: ignore[call-arg, unused-ignore]
    )


def _each_kind_first(problems: Sequence[Problem]) -> list[Problem]:
    """Only the first few are unfolded, and many failures must not hide another kind."""
    seen = {kind: count() for kind, _ in problems}
    return sorted(problems, key=lambda problem: next(seen[problem.kind]) >= 2)


def _sections(contents: Contents, has_pairs: bool) -> Iterator[tuple[str, list[tuple[str, Table]], list[Figure]]]:
    def is_of(name: str, kind: str) -> bool:
        return name == kind or name.startswith(f"{kind}-")

    for title, (of_tables, of_figures) in _SECTIONS.items():
        names = [name for kind in of_tables for name in contents.tables if is_of(name, kind)]
        tables = [(name, table) for name in names for table in contents.tables[name].shown]
        figures = [figure for kind in of_figures for figure in contents.figures if is_of(figure.name, kind)]
        if tables or figures or (title == "Any two" and has_pairs):
            yield title, tables, figures


def _most_rows(table: Table) -> int:
    return _MOST_CELLS // len(table.columns)


def _table(table: Table) -> dict[str, Any]:
    def cell(content: Cell) -> Any:
        if content.value is None or math.isnan(content.value):
            return printable(content.text)
        return [printable(content.text), max(-1e308, min(1e308, content.value)), *[1] * bool(content.bold)]

    groups = [printable(name) for name, span in table.groups for _ in range(span)]
    return {
        "columns": list(map(printable, table.columns)),
        "groups": groups,
        "labels": table.labels,
        "totals": table.totals,
        "rows": [list(map(cell, row)) for row in table.rows[: _most_rows(table)]],
    }


def _chart(spec: Spec) -> dict[str, Any]:
    """Its two layouts share their data."""
    return {name: sized(spec, room) | {"datasets": {}} for name, room in _ROOMS.items()} | {"data": spec["datasets"]}


def _view(view: View) -> dict[str, Any]:
    """Each configuration's medians by instance, and the scatter plot into which the page puts any two."""
    configs = configs_of(view.costs)
    costs, note = sampled(view.costs, _MOST_CELLS // len(configs))
    instances = pl.DataFrame({"instance": sorted(costs["instance"].unique(), key=natural)})
    ends, columns = comparisons.extent(costs), []
    for config in configs:
        own = instances.join(costs.filter(config=config), on="instance", how="left", maintain_order="left")
        columns.append(data(own.select("said", time="low", solved=SOLVED.cast(pl.Int8))).to_dict(as_series=False))
    with alt.data_transformers.enable("default", max_rows=None):
        blank = comparisons.panel(costs.clear().cast({"config": pl.String}), "x", "y", ends, PALETTE[2])
        chart = _chart(blank.configure(aria=False).to_dict(validate=False))
    return {
        "title": printable(view.title),
        "note": note,
        "instances": list(map(printable, instances["instance"])),
        "configs": list(map(printable, configs)),
        "axes": [broken(printable(f"{config} (s)"), _TITLE_CHARACTERS, len) for config in configs],
        "columns": columns,
        "best": list(map(printable, best_first(costs))),
        "chart": chart,
    }
