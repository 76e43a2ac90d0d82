"""Sets a folder's rows against a plan: which runs are left, and why."""

import time
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from analysis._results.limits import SPENT, ran_out
from analysis.schema import ANSWERS, FAILURES
from analysis.tables import counted
from harness._common.console import say, warn
from harness._common.installation import code_version
from harness._store import superseded
from harness._store.store import users_files
from harness._suite.plan import Plan

NOT_RUN = "not run yet"
JUDGED_AGAIN = "a pattern, checker or direction has changed, so the stored output is judged again"
UNLESS_NOT_KEPT = "A run is made again only if its new verdict needs output or files that were not kept."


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
    left: pl.DataFrame  # rows of the plan, each with `why`, and the time of the row that it is `redone_from`
    done: int
    timeouts: int
    failures: int
    stale: int  # of those done, how many another version of the solver made
    unhashed: int = 0  # of those done, how many do not say which version of another solver made them
    crashes: int = 0  # of the failures, those in which a worker died

    def exit_code(self, *, is_sound: bool) -> int:
        """Of a finished campaign. If a worker died in every run, Ray or the machine is at fault."""
        return 2 if self.crashes == self.done else int(not is_sound or self.failures == self.done)

    @property
    def unjudged(self) -> pl.Series:
        """The ids of those left that need only a new verdict."""
        return self.left.filter(why=JUDGED_AGAIN)["run_id"]


def outdated(plan: Plan, stored: pl.DataFrame) -> tuple[int, str]:
    """How many stored rows the next run will set aside, and a sentence that says so."""
    changed = superseded.changed_name(stored, plan).drop_nulls()
    names = ", ".join(changed.unique().sort())
    return len(changed), f"{counted(len(changed), 'row')} of an earlier meaning of {names}, which a new run replaces"


def completion(plan: Plan, stored: pl.DataFrame, redo: Redo) -> Completion:
    """`stored` is what `tidy` or `peek` gives."""
    then = pl.col("timeout", "repeats", "memory", "clock", "program", "judged_by").name.prefix("old_")
    old = stored.filter(~pl.col("is_outdated")).select(
        "run_id",
        "status",
        "code_version",
        "finished_at",
        then,
        ran_out=ran_out(SPENT),
        is_untimed=pl.col("cpu_s").is_null(),
    )
    unhashed = pl.col("program").is_not_null() & pl.col("old_program").is_null()
    status, stale = pl.col("status"), pl.col("code_version") != code_version()
    reasons = {
        NOT_RUN: status.is_null(),
        "the clock has changed": pl.col("old_clock").ne_missing(pl.col("clock")),
        "it reached a time limit that is now higher": pl.col("ran_out") & (pl.col("old_timeout") < pl.col("timeout")),
        "it reached a memory limit that is now higher": (status == "MEMOUT")
        & (pl.col("old_memory") < pl.col("memory").fill_null(2**62)),
        "more repeats are asked for": status.is_in(ANSWERS) & (pl.col("old_repeats") < pl.col("repeats")),
        "it failed": status.is_in(FAILURES) & (pl.col("finished_at") < redo.failed_before),
        "another version made it": (stale | unhashed) & redo.stale,
        JUDGED_AGAIN: pl.col("old_judged_by") != pl.col("judged_by"),
    }
    why = pl.coalesce(pl.when(holds).then(pl.lit(reason)) for reason, holds in reasons.items())
    runs = plan.runs.join(old, on="run_id", how="left", maintain_order="left").with_columns(why=why)
    counts = runs.filter(pl.col("why").is_null()).select(
        done=pl.len(),
        timeouts=(status == "TIMEOUT").sum(),
        failures=status.is_in(FAILURES).sum(),
        stale=stale.sum(),
        unhashed=unhashed.sum(),
        crashes=((status == "CRASHED") & pl.col("is_untimed")).sum(),
    )
    return Completion(
        runs.drop_nulls("why").select(*plan.runs.columns, "why", redone_from="finished_at"), **counts.row(0, named=True)
    )


def announce(folder: Path, completion: Completion) -> None:
    total, unjudged = completion.done + len(completion.left), len(completion.unjudged)
    done = completion.done + unjudged
    say(f"{counted(total, 'run')} in {folder}: {done:,} already done, {total - done:,} to do.")
    if unjudged:
        say(f"For {counted(unjudged, 'run')}, {JUDGED_AGAIN}. {UNLESS_NOT_KEPT}")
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
    if files := users_files(folder) if folder.is_dir() else []:
        more = f" and {counted(len(files) - 1, 'more Arrow file')}" * (len(files) > 1)
        say(f"Left alone, as not written by the harness: {files[0]}{more}. Summaries of the folder count their rows.")


def warn_of_unmatched(plan: Plan, stored: pl.DataFrame) -> None:
    """A pattern of the suite's own that no run's output matches is most likely mistyped."""
    for name, keys in {peer.name: peer.own_patterns for peer in plan.peers}.items():
        ran = stored.filter(pl.col("heuristic") == name, pl.col("cpu_s").is_not_null())["unmatched"].unique()
        for key in keys if len(ran) else ():
            if all(key in (unmatched or "").split() for unmatched in ran):
                warn(f"{plan.suite}: the pattern {key} of {name} has matched in no run; see `harness output`.")
