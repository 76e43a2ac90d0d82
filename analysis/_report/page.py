"""Writes the page and its files."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import altair as alt
import jinja2
import polars as pl
import vl_convert

from analysis._figures.catalog import figures, file_names, sweep_keys
from analysis._figures.style import Figure
from analysis._problems.checks import Problem, problems
from analysis._render import printable, render
from analysis._render.table import Cell, Table, Tables
from analysis._results.keys import listed
from analysis._results.runs import labelled
from analysis._tables.catalog import FROM_TRACES, TABLES, Options, for_each_group

_MOST_CELLS = 30_000  # of one table on the page


def write_report(
    results: pl.DataFrame,
    folder: str | os.PathLike[str],
    *,
    metric: str | None = None,
    baselines: Sequence[str] | None = None,
    tolerance: float = 0.0,
    traces: pl.DataFrame | None = None,
    known_problems: Sequence[Problem] | None = None,
    against: str | Sequence[str] | None = None,
    by: str | Sequence[str] = (),
) -> Path:
    """Write index.html, figures/ and tables/ into a folder, and return the page's path."""
    rows, out, options = labelled(results), Path(folder), Options(metric, baselines, tolerance)
    traces = pl.DataFrame() if traces is None else traces
    keys, by = sweep_keys(rows, against), listed(by)
    tables = {
        name: for_each_group(name, rows, options, by, traces if name in FROM_TRACES else None)
        for name in TABLES
        if name != "sweep"
    }
    for key, name in zip(keys, file_names([f"sweep-{key}" for key in keys]), strict=True):
        tables[name] = for_each_group("sweep", rows, replace(options, against=[key]), by)
    if metric != "nodes" and rows["nodes"].is_not_null().any():
        by_nodes = for_each_group("table5", rows, replace(options, metric="nodes"), by)
        if [table.title for table in by_nodes.shown] != [table.title for table in tables["table5"].shown]:
            tables["table5-nodes"] = by_nodes
    tables = {name: made for name, made in (tables | {"provenance": _provenance(rows)}).items() if made.shown}
    found = (
        problems(rows, metric=metric, baselines=baselines, tolerance=tolerance)
        if known_problems is None
        else known_problems
    )
    charts = figures(rows, baselines=baselines, traces=traces, metric=metric, against=keys, by=by)
    return write_page(out, rows, found, tables, charts)


def write_page(
    out: Path, rows: pl.DataFrame, found: Sequence[Problem], tables: dict[str, Tables], charts: Sequence[Figure]
) -> Path:
    """The template places each table and figure by its name."""
    with alt.data_transformers.enable("default", max_rows=None):
        drawn = [(figure, figure.chart.to_dict(validate=False)) for figure in charts]

    for subfolder in ("figures", "tables"):
        (out / subfolder).mkdir(parents=True, exist_ok=True)
    for name, made in tables.items():
        for suffix, format in ((".tex", "latex"), (".csv", "csv")):
            (out / "tables" / (name + suffix)).write_text(render(made, format), encoding="utf-8")
    for figure, spec in drawn:
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        (out / "figures" / f"{figure.name}.svg").write_text(svg, encoding="utf-8")
        (out / "figures" / f"{figure.name}.pdf").write_bytes(vl_convert.svg_to_pdf(svg))
    page = _template().render(
        rows=rows, problems=found, tables=tables, figures=drawn, most_cells=_MOST_CELLS, library=_library()
    )
    (out / "index.html").write_text(page, encoding="utf-8")
    return out / "index.html"


def _template() -> jinja2.Template:
    def shown(value: Any) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True, finalize=shown)
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))


def _library() -> str:
    """Vega, Vega-Lite and Vega-Embed, as vl-convert ships them."""
    return str(vl_convert.javascript_bundle()).replace("</script", r"<\/script")  # type: ignore[call-arg, unused-ignore]


def _provenance(rows: pl.DataFrame) -> Tables:
    day = pl.from_epoch(pl.col("finished_at").cast(pl.Int64)).dt.date().cast(pl.String)
    data = (
        rows.group_by("cpu_model", "code_version", "library_versions")
        .agg(
            hosts=pl.col("host").drop_nulls().unique().sort().str.join(", "),
            first_day=day.min(),
            last_day=day.max(),
            runs=pl.len(),
        )
        .sort("cpu_model", "code_version", "library_versions")
    )
    facts = ["CPU", "code", "libraries", "hosts", "from", "to", "runs"]
    # A row for each fact, since side by side these long texts fit neither a printed page nor a phone.
    cells = [
        [Cell(str(number)), Cell(fact), Cell(str(value or "unknown"))]
        for number, row in enumerate(data.rows(), 1)
        for fact, value in zip(facts, row, strict=True)
    ]
    return Tables(data, [Table("Provenance", ["setup", "fact", "value"], cells, labels=3)])
