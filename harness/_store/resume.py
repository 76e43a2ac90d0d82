"""Sets a folder's rows against a plan: which no longer apply, and which runs are left."""

import time
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from analysis import storage
from analysis._results.limits import WHOLE_COST, WHOLE_COST_COLUMNS, ran_out
from analysis.schema import ANSWERS, FAILURES, LABELS, SCHEMA
from analysis.tables import counted
from harness._common.console import say, warn
from harness._common.installation import code_version
from harness._store import superseded
from harness._store.store import Store, other_campaigns
from harness._store.unhashed import adopted
from harness._suite.plan import Plan

_COLUMNS = [
    "run_id",
    *LABELS,
    *superseded.COLUMNS,
    "program",
    "status",
    "direction",
    "timeout",
    *WHOLE_COST_COLUMNS,
    "memory",
    "repeats",
    "code_version",
    "finished_at",
]
_KEY = pl.col("run_id").str.head(16).alias("key")


@dataclass(frozen=True)
class Redo:
    """Which stored runs the user wants done again."""

    failed_before: float = 0  # a time, so that a requeued job does not retry its own retries
    stale: bool = False

    @staticmethod
    def asked(*, failed: bool, stale: bool) -> "Redo":
        return Redo(time.time() if failed else 0, stale)


@dataclass(frozen=True)
class Completion:
    left: pl.DataFrame  # rows of the plan
    done: int
    timeouts: int
    failures: int
    stale: int  # of those done, how many another version of the solver made
    unhashed: int = 0  # of those done, how many do not say which version of another solver made them


def _stacked(parts: list[storage.Part]) -> pl.DataFrame:
    blank = pl.DataFrame(schema={name: SCHEMA[name] for name in _COLUMNS})
    frames = [
        rows.with_row_index("row").with_columns(part=number)
        for number, rows in enumerate([p.rows for p in parts] or [blank])
    ]
    return pl.concat(frames).with_columns(_KEY)


def _latest(rows: pl.DataFrame) -> pl.DataFrame:
    if rows["run_id"].n_unique() == len(rows):
        return rows
    return rows.sort("finished_at", maintain_order=True).unique("run_id", keep="last")


def tidy(store: Store, plan: Plan) -> pl.DataFrame:
    """Leave one row for each run, labelled as the suite says, and return some columns of them.

    Rows that were done again, and rows of an instance, command, plug-in or preset that has changed, are set aside.
    Every file ends up with the same columns, which are also those that the plan's runs will need.
    """
    parts = store.scan(_COLUMNS)
    rows = adopted(_stacked(parts), plan)
    changed = superseded.changed_name(rows, plan)
    for name, runs in changed.drop_nulls().value_counts().sort(changed.name).iter_rows():
        warn(
            f"{name} has changed since it was run. Its {counted(runs, 'old row')} "
            f"{'is' if runs == 1 else 'are'} set aside in {store.folder}/set-aside."
        )
    kept = _latest(rows.filter(changed.is_null()))
    labels = kept.select("part", "key", *LABELS).unique().join(plan.labels, on="key", suffix="_now")
    mislabelled = labels.filter(pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_now")) for name in LABELS))
    outdated = {*mislabelled["part"], *kept.filter("adopted")["part"]}
    sizes = dict(kept.group_by("part").len().iter_rows())
    store.layout = storage.layout_of(kept, plan.runs, plan.labels)
    for number, part in enumerate(parts):
        is_current = part.is_current and part.spread == storage.kinds_of(store.layout)
        if sizes.get(number, 0) < len(part.rows) or number in outdated or not is_current:
            whole = storage.read(part.path).rows.with_columns(_KEY)
            whole = whole.with_columns(adopted(whole, plan)["identity"])  # its run ids stay as they are
            stays = pl.int_range(pl.len()).is_in(kept.filter(part=number)["row"].cast(pl.Int64).implode())
            relabelled = whole.filter(stays).update(plan.labels.select("key", *LABELS), on="key", include_nulls=True)
            store.rewrite(part.path, relabelled.drop("key"), whole.filter(~stays).drop("key"))
    return kept


def peek(folder: Path) -> pl.DataFrame:
    """What `tidy` would return, without touching the folder."""
    if not folder.is_dir():
        return _stacked([])
    parts, faults = storage.read_parts(folder, _COLUMNS)
    for fault in faults:
        warn(fault)
    others = other_campaigns(folder)
    return _latest(_stacked([part for part in parts if not any(map(part.path.is_relative_to, others))]))


def outdated(plan: Plan, stored: pl.DataFrame) -> tuple[int, str]:
    """How many stored rows the next run will set aside, and a sentence that says so."""
    changed = superseded.changed_name(adopted(stored, plan), plan).drop_nulls()
    names = ", ".join(changed.unique().sort())
    return len(changed), f"{counted(len(changed), 'row')} of an earlier meaning of {names}, which a new run replaces"


def completion(plan: Plan, stored: pl.DataFrame, redo: Redo) -> Completion:
    limits = pl.col("timeout", "repeats", "memory").name.prefix("old_")
    stored = _latest(adopted(stored, plan)) if plan.programs else stored
    old = stored.select(
        "run_id", "status", "code_version", "finished_at", limits, old_program="program", ran_out=ran_out(WHOLE_COST)
    )
    unhashed = pl.col("program").is_not_null() & pl.col("old_program").is_null()
    status, stale = pl.col("status"), pl.col("code_version") != code_version()
    again = pl.any_horizontal(
        status.is_null(),
        pl.col("ran_out") & (pl.col("old_timeout") < pl.col("timeout")),
        (status == "MEMOUT") & (pl.col("old_memory") < pl.col("memory").fill_null(2**62)),
        status.is_in(ANSWERS) & (pl.col("old_repeats") < pl.col("repeats")),
        status.is_in(FAILURES) & (pl.col("finished_at") < redo.failed_before),
        (stale | unhashed) & redo.stale,
    ).fill_null(False)
    runs = plan.runs.join(old, on="run_id", how="left", maintain_order="left").with_columns(again=again)
    counts = runs.filter(~pl.col("again")).select(
        done=pl.len(),
        timeouts=(status == "TIMEOUT").sum(),
        failures=status.is_in(FAILURES).sum(),
        stale=stale.sum(),
        unhashed=unhashed.sum(),
    )
    return Completion(runs.filter("again").select(plan.runs.columns), **counts.row(0, named=True))


def announce(folder: Path, completion: Completion) -> None:
    total = completion.done + len(completion.left)
    say(f"{counted(total, 'run')} in {folder}: {completion.done:,} already done, {len(completion.left):,} to do.")
    if completion.stale:
        warn(
            f"the solver has changed: {counted(completion.stale, 'stored run')} came from another code version. "
            "They are kept, and summaries will say that versions are mixed; --rerun-stale runs them again."
        )
    if completion.unhashed:
        warn(
            f"{counted(completion.unhashed, 'stored run')} came from an earlier release, which kept no hash of the "
            "program. They are kept, and count as runs of the program as it is now; --rerun-stale runs them again."
        )
    if completion.failures:
        say(f"{counted(completion.failures, 'stored run')} failed; --retry-failed runs them again.")
