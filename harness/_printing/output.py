"""Finds runs of other solvers, and prints what they printed."""

import json
import shlex
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import polars as pl

import analysis
from analysis.schema import one_row_per_run
from analysis.tables import labelled, printable
from harness._common.console import say, warn
from harness._common.errors import HarnessError, did_you_mean
from harness._store import outputs

# The columns that each flag is matched against.
_COLUMNS = {"instance": ("instance",), "solver": ("config", "heuristic"), "seed": ("seed",), "run": ("run_id",)}


def print_output(folder: Path, wanted: dict[str, str]) -> None:
    """Several runs each get a heading, and their two streams then come one after the other.

    The id, command and verdict go to standard error, so that one run's output can be piped as it was printed.
    """
    if not folder.is_dir():
        raise HarnessError(f"{folder}: no such results folder")
    rows = (
        one_row_per_run(labelled(analysis.load_results(folder))).filter("external").sort("instance", "config", "seed")
    )
    if rows.is_empty():
        raise HarnessError(f"{folder} has no runs of another solver; the built-in one prints nothing")
    for flag, pattern in wanted.items():
        rows = _matching(rows, flag, pattern)
    for row in rows.iter_rows(named=True):
        name = printable(f"{row['config']} on {row['instance']}, seed {row['seed']}: {row['status']}")
        if len(rows) > 1:
            print(f"==> {name} <==", flush=True)
        say(_heading(row, folder))
        if row["output_at"]:
            stdout, stderr = outputs.read(folder, row["output_at"])[:2]
        else:
            stdout, stderr = row["output"] or "", ""
            kept = "only the two ends of its output were kept" if stdout else "it has no output"
            warn(f"{name}: {kept}. {row['error'] or ''}")
        _print(stdout, to_stderr=False)
        _print(stderr if len(rows) == 1 or not stderr else f"[standard error]\n{stderr}", to_stderr=len(rows) == 1)


def _heading(row: dict[str, Any], folder: Path) -> str:
    verdict = row["status"] + {True: ", checked", False: ", unchecked", None: ""}[row["checked"]]
    if row["objective"] is not None:
        verdict += f", objective {row['exact_objective'] or row['objective']}"
    code = row["exit_code"]
    lines = {
        "run": row["run_id"],
        "command": shlex.join(json.loads(row["executed"] or row["command"] or "[]")),
        "ended": code is not None and (f"by signal {-code}" if code < 0 else f"with exit code {code}"),
        "verdict": f"{verdict}: {row['error']}" if row["error"] else verdict,
        "kept": row["kept"] and folder / row["kept"],
    }
    return "\n".join(f"{name + ':':<9}{text}" for name, text in lines.items() if text)


def _print(text: str, *, to_stderr: bool) -> None:
    stream = sys.stderr if to_stderr else sys.stdout
    if text:
        print(
            text.encode(stream.encoding, "replace").decode(stream.encoding).removesuffix("\n"), file=stream, flush=True
        )


def _matching(rows: pl.DataFrame, flag: str, pattern: str) -> pl.DataFrame:
    texts = [pl.col(name).cast(pl.String) for name in _COLUMNS[flag]]
    known = {value for text in texts for value in rows.select(text.drop_nulls().unique()).to_series()}
    found = [pattern] if pattern in known else [value for value in known if fnmatchcase(value, pattern)]
    if not found:
        raise HarnessError(f"--{flag}: no run of another solver has {pattern!r}{did_you_mean(pattern, known)}")
    return rows.filter(pl.any_horizontal(text.is_in(found) for text in texts))
