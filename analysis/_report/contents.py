"""What a report holds. It leaves out the tables that its data cannot fill."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from analysis._figures.catalog import View
from analysis._figures.style import Figure
from analysis._problems.checks import Problem
from analysis._render.table import Cell, Table, Tables
from analysis._render.words import file_names
from analysis._results.runs import setting
from analysis._results.select import groups
from analysis._tables.catalog import FROM_TRACES, TABLES, Options, for_each_group
from analysis._tables.sweep_keys import varying_keys
from analysis._words import counted

_NOTHING = {"-", "0/0", "0.0%"}


class Contents(NamedTuple):
    rows: pl.DataFrame
    conclusions: list[str]
    problems: Sequence[Problem]
    tables: dict[str, Tables]  # by the names of their files
    figures: Sequence[Figure]
    views: Sequence[View] = ()  # in which the reader may compare any two


def tables_of(rows: pl.DataFrame, options: Options, by: Sequence[str], traces: pl.DataFrame) -> dict[str, Tables]:
    tables = {
        name: for_each_group(name, rows, options, by, traces if name in FROM_TRACES else None)
        for name in TABLES
        if name != "sweep" and (name != "families" or any(rows["class"].unique()))
    }
    keys = list(options.against or dict.fromkeys(key for part in groups(rows, by) for key in varying_keys(part.rows)))
    for key, name in zip(keys, file_names([f"sweep-{key}" for key in keys]), strict=True):
        tables[name] = for_each_group("sweep", rows, replace(options, against=[key]), by)
    if options.metric != "nodes" and rows["nodes"].is_not_null().any():
        by_nodes = for_each_group("table5", rows, replace(options, metric="nodes"), by)
        if [table.title for table in by_nodes.shown] != [table.title for table in tables["table5"].shown]:
            tables["table5-nodes"] = by_nodes
    tables["provenance"] = _provenance(rows)
    filled = {name: Tables(made.data, list(filter(_is_filled, made.shown))) for name, made in tables.items()}
    return {name: made for name, made in filled.items() if made.shown}


def _is_filled(table: Table) -> bool:
    is_all_names = table.labels == len(table.columns)
    return any(is_all_names or any(cell.text not in _NOTHING for cell in row[table.labels :]) for row in table.rows)


def conclusions(ranking: Tables, rows: pl.DataFrame) -> list[str]:
    """The lead of each restart setting's main ranking."""
    found = []
    for part in ranking.data.partition_by("restarts") if len(ranking.data) else ():
        where, best = setting(part["restarts"][0], rows), part.row(1, named=True)
        lead = next(table.lead for table in ranking.shown if where in table.title)
        lead = lead or f"{best['config']} solved {best['solved']:,} of {counted(best['instances'], 'instance')}."
        found.append(f"{where.removeprefix(', ').capitalize()}, {lead}" if where else lead)
    return found or ["There is no run to compare."]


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
        [Cell(str(number)), Cell(fact), Cell(str(value))]
        for number, row in enumerate(data.rows(), 1)
        for fact, value in zip(facts, row, strict=True)
        if value
    ]
    first = int(len(data) == 1)  # a single setup needs no number
    table = Table("Provenance", ["setup", "fact", "value"][first:], [row[first:] for row in cells], labels=3 - first)
    return Tables(data, [table] * (len(cells) > len(data)))
