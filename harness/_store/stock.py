"""The rows that a folder has for a plan, after setting aside those that no longer apply."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import polars as pl

from analysis import storage
from analysis._results.limits import SPENT_COLUMNS
from analysis.schema import LABELS, SCHEMA, one_row_per_run
from analysis.tables import counted
from harness._common.console import say, warn
from harness._common.files import SET_ASIDE
from harness._store import adoption, superseded
from harness._store.adoption import adopted
from harness._store.store import Store, own_files, users_files
from harness._store.writer import trace_of
from harness._suite.plan import Plan

_READ = ("run_id", *LABELS, *superseded.COLUMNS, *adoption.COLUMNS, *SPENT_COLUMNS)
_DECIDING = ("status", "timeout", "memory", "repeats", "code_version", "finished_at", "redone_from", "unmatched")
_COLUMNS = list(dict.fromkeys([*_READ, *_DECIDING]))


def tidy(store: Store, plan: Plan) -> pl.DataFrame:
    """Leave one row for each run, labelled as the suite says, and return some columns of them.

    Rows that were done again, and rows of an instance, command, plug-in or preset that has changed, are set aside.
    Those that apply again are brought back. Every file ends up with the columns that the plan's runs will need.
    """
    parts = store.scan(_COLUMNS)
    rows = _stacked(parts, plan)
    changed = superseded.changed_name(rows, plan)
    for name, runs in changed.drop_nulls().value_counts().sort(changed.name).iter_rows():
        warn(
            f"{name} has changed since it was run. Its {counted(runs, 'old row')} "
            f"{'is' if runs == 1 else 'are'} set aside in {store.folder}/set-aside."
        )
    kept = one_row_per_run(rows.filter(changed.is_null()))
    labels = kept.select("part", "key", *LABELS).unique().join(plan.labels, on="key", suffix="_now")
    mislabelled = labels.filter(pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_now")) for name in LABELS))
    outdated = {*mislabelled["part"], *kept.filter("adopted")["part"]}
    sizes = dict(kept.group_by("part").len().iter_rows())
    aside, returning = _lacking(_set_aside(store.folder), kept, plan)
    store.layout = storage.layout_of(kept, returning, plan.runs, plan.labels)
    for number, part in enumerate(parts):
        is_current = part.is_current and part.spread == storage.kinds_of(store.layout)
        if sizes.get(number, 0) < len(part.rows) or number in outdated or not is_current:
            store.rewrite(part.path, *_divided(part.path, kept.filter(part=number), plan, store.folder))
    for number in returning["part"].unique():
        store.bring_back(_divided(aside[number].path, returning.filter(part=number), plan, store.folder)[0])
    if len(returning):
        say(
            f"Brought back from {store.folder}/set-aside, since the suite fits again: {counted(len(returning), 'row')}."
        )
    return _with_users(pl.concat([kept, returning]), store.folder, plan)


def peek(folder: Path, plan: Plan) -> pl.DataFrame:
    """What `tidy` would return, and the rows that it would set aside as changed, without touching the folder."""
    parts, faults = storage.read_parts(folder, _COLUMNS, own_files) if folder.is_dir() else ([], [])
    for fault in faults:
        warn(fault)
    rows = one_row_per_run(_stacked(parts, plan))
    return _with_users(pl.concat([rows, _lacking(_set_aside(folder), rows, plan)[1]]), folder, plan)


def with_stored(runs: pl.DataFrame, run_ids: pl.Series, folder: Path) -> pl.DataFrame:
    """Gives those of the runs their rows, as JSON in `stored`. The folder must have been tidied for this plan."""
    columns = [name for name in SCHEMA if name != "judged_by"]
    found = {
        row["run_id"]: json.dumps(row)
        for part in (storage.read_parts(folder, columns, own_files)[0] if len(run_ids) else ())
        for row in part.rows.filter(pl.col("run_id").is_in(run_ids.implode())).iter_rows(named=True)
    }
    return runs.with_columns(stored=pl.col("run_id").replace_strict(found, default=None)) if found else runs


def _stacked(parts: list[storage.Part], plan: Plan) -> pl.DataFrame:
    blank = pl.DataFrame(schema={name: SCHEMA[name] for name in _COLUMNS})
    frames = [
        rows.with_row_index("row").with_columns(part=number)
        for number, rows in enumerate([p.rows for p in parts] or [blank])
    ]
    return adopted(pl.concat(frames), plan)


def _set_aside(folder: Path) -> list[Path]:
    return sorted((folder / SET_ASIDE).glob("*.superseded.feather"))


def _lacking(files: Iterable[Path], rows: pl.DataFrame, plan: Plan) -> tuple[list[storage.Part], pl.DataFrame]:
    """Those files that can be read, and their rows of planned runs that `rows` lacks."""
    parts = []
    for path in files:
        with suppress(storage.DamagedFileError, storage.ForeignFileError, OSError):
            parts.append(storage.read(path, _COLUMNS))
    found = _stacked(parts, plan)
    if len(found):
        found = found.join(plan.runs.select("run_id"), on="run_id", how="semi").join(rows, on="run_id", how="anti")
    return parts, one_row_per_run(found.filter(~pl.col("is_outdated")))


def _with_users(rows: pl.DataFrame, folder: Path, plan: Plan) -> pl.DataFrame:
    """A row in a file of the user's counts as done, and stays where it is."""
    return pl.concat([rows, _lacking(users_files(folder) if folder.is_dir() else (), rows, plan)[1]])


def _divided(path: Path, chosen: pl.DataFrame, plan: Plan, folder: Path) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A file's chosen rows as the plan would have them, and its others as they are."""
    whole, is_chosen = storage.read(path).rows, pl.int_range(pl.len()).is_in(chosen["row"].cast(pl.Int64).implode())
    before = whole.filter(is_chosen)
    after = adopted(before, plan).update(plan.labels.select("key", *LABELS), on="key", include_nulls=True)
    for old, new in (
        before.select("run_id", new=after["run_id"]).filter(before["traced"], pl.col("run_id") != pl.col("new")).rows()
    ):
        with suppress(FileNotFoundError):
            trace_of(folder, old).rename(trace_of(folder, new))
    return after.select(whole.columns), whole.filter(~is_chosen)
