"""The result schema: one row for each run. docs/results.md describes each column.

A later release may add nullable columns under the same version, and reads them as null in older files. Any other
change takes a new version and a migration.
"""

import json
from collections.abc import Mapping
from typing import Any

import polars as pl

from analysis._errors import ResultsError

VERSION = 1

ANSWERS = ("SAT", "UNSAT", "OPTIMUM")
FAILURES = ("ERROR", "CRASHED", "HUNG", "MEMOUT")
UNSOLVED = ("TIMEOUT", *FAILURES)
COUNTERS = ("nodes", "revisions", "strong_revisions", "wipeouts", "restart_count")

# What a suite says about an instance. It is no part of a run's identity.
LABELS = {
    "instance": pl.String,
    "class": pl.String,
    "random": pl.Boolean,
    "expect": pl.String,
    "tags": pl.String,
    "best_known": pl.Float64,
}
# Null where the heuristic does not read them.
PARAMETERS = {"l1": pl.Int64, "l2": pl.Int64, "l3": pl.Int64, "p": pl.Float64}
# Beyond the paper, and null where they are at the paper's choice.
OPTIONS = {
    "strong": pl.String,
    "ordering": pl.String,
    "last_conflict": pl.Int64,
    "branching": pl.String,
    "restart_policy": pl.String,
    "nogoods": pl.Boolean,
    "cliques": pl.Boolean,
}
# JSON objects, or null if empty: every further option that is off its default, and the parameters of plug-ins and
# commands. Each entry is also spread into a column of its own, which takes this prefix if its name is in use.
PACKED = {"options": "option_", "parameters": "parameter_"}
# Likewise what describes the instance, and what a solver reported.
SPREAD = PACKED | {"tags": "instance_", "statistics": "statistic_"}
# What makes a row of a table. `identity` tells apart the versions of something, such as a command or a plug-in.
CONFIGURATION = {
    "heuristic": pl.String,
    **PARAMETERS,
    **OPTIONS,
    **dict.fromkeys(PACKED, pl.String),
    "preset": pl.String,
    "identity": pl.String,
}
# What an identity is a version of.
SEARCH = ("heuristic", *OPTIONS, "options")

SCHEMA = pl.Schema(
    {
        "run_id": pl.String,
        **LABELS,
        **CONFIGURATION,
        "external": pl.Boolean,
        "command": pl.String,
        "executed": pl.String,
        "program": pl.String,
        "restarts": pl.Boolean,
        "seed": pl.Int64,
        "traced": pl.Boolean,
        "timeout": pl.Float64,
        "clock": pl.String,
        "memory": pl.Int64,
        "cores": pl.Int64,
        "status": pl.String,
        "checked": pl.Boolean,
        "error": pl.String,
        "output": pl.String,
        "output_at": pl.String,
        "exit_code": pl.Int64,
        "facts": pl.String,
        "kept": pl.String,
        "judged_by": pl.String,
        "unmatched": pl.String,
        **dict.fromkeys(COUNTERS, pl.Int64),
        "direction": pl.String,
        "objective": pl.Float64,
        "exact_objective": pl.String,
        "bounds": pl.String,
        "statistics": pl.String,
        "cpu_s": pl.Float64,
        "repeats": pl.Int64,
        "cpu_spread_s": pl.Float64,
        "load_s": pl.Float64,
        "setup_s": pl.Float64,
        "wall_s": pl.Float64,
        "whole_s": pl.Float64,
        "waited_s": pl.Float64,
        "peak_memory_mb": pl.Float64,
        "host": pl.String,
        "cpu_model": pl.String,
        "core": pl.Int64,
        "job": pl.String,
        "finished_at": pl.Float64,
        "redone_from": pl.Float64,
        "code_version": pl.String,
        "library_versions": pl.String,
        "instance_hash": pl.String,
        "decomposed": pl.String,
        "edition": pl.Int64,
        "schema_version": pl.Int64,
    }
)


def packed(entries: Mapping[str, Any]) -> str | None:
    """Equal entries give equal text."""
    return json.dumps(entries, sort_keys=True, separators=(",", ":")) if entries else None


def unpacked(text: str | None) -> dict[str, Any]:
    try:
        entries = json.loads(text) if text else {}
    except (ValueError, RecursionError):
        entries = None
    if not isinstance(entries, dict) or not all(isinstance(value, int | float | str) for value in entries.values()):
        raise ResultsError(f"{', '.join(SPREAD)} should each hold a flat JSON object, not {str(text)[:60]!r}")
    return entries


def completed(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame with every column of the schema first, null where it had none, and its own columns after them."""
    if "identity" not in frame and frame.schema.get("run_id") == pl.String:  # older rows have it only in their id
        frame = frame.with_columns(identity=pl.col("run_id").str.extract(r"_identity=([0-9a-f]+)$"))
    known = [(pl.col(name) if name in frame else pl.lit(None)).cast(kind).alias(name) for name, kind in SCHEMA.items()]
    return frame.with_columns(known).select(*SCHEMA, pl.exclude(*SCHEMA))


def one_row_per_run(rows: pl.DataFrame) -> pl.DataFrame:
    """The one rule for several rows of a run, in a folder that is resumed and in every table.

    A row that was made in another's place wins. Then a later edition of the search does; then an answer, over a
    timeout, over a failure; then the longer limit; then the later row. Rows with equal times are verdicts on one
    execution, and only the latest of those counts.
    """
    if rows["run_id"].drop_nulls().n_unique() == rows.height - rows["run_id"].null_count():
        return rows
    redone = rows.select("run_id", finished_at="redone_from").drop_nulls()
    rows = rows.join(redone, on=["run_id", "finished_at"], how="anti", maintain_order="left")
    latest = pl.col("finished_at").max().over("run_id", "cpu_s", "wall_s")
    rows = rows.filter(pl.col("judged_by").is_null() | (pl.col("finished_at") == latest).fill_null(True))
    worth = pl.col("status").is_in(ANSWERS).cast(pl.Int8) - pl.col("status").is_in(FAILURES).cast(pl.Int8)
    edition = pl.col("edition").fill_null(1) if "edition" in rows else pl.col("run_id")
    best_first = rows.sort(
        edition, worth, "timeout", "finished_at", descending=True, nulls_last=True, maintain_order=True
    )
    return best_first.filter(pl.col("run_id").is_first_distinct() | pl.col("run_id").is_null())
