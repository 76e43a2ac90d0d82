"""The public functions. docs/api.md describes them."""

import os
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import polars as pl

import analysis
from analysis.schema import SCHEMA
from analysis.tables import labelled
from harness._api.apart import run_apart
from harness._api.suites import Place, Suite, folder_of, path_of, planned
from harness._common.console import visible
from harness._common.errors import HarnessError
from harness._printing.left import what_is_left
from harness._slurm import commands
from harness._slurm import status as slurm_status
from harness._slurm import submit as slurm
from harness._slurm.profile import combined
from harness._store import latest, resume, stock
from harness._store.resume import Redo
from harness._suite.overview import overview
from harness._suite.plan import Plan


def run(
    suite: Suite = "quick",
    out: Place | None = None,
    *,
    jobs: int | None = None,
    instances: Place | None = None,
    address: str | None = None,
    mirror: str | None = None,
    retry_failed: bool = False,
    rerun_stale: bool = False,
) -> pl.DataFrame:
    """Make what is missing of a suite on this machine, as `harness local` does, and return a row for each of its runs.

    A suite is a path or a dict. An interrupt is raised again once the finished runs are saved.
    """
    if jobs is not None and not (isinstance(jobs, Integral) and jobs > 0):
        raise HarnessError(f"jobs should be a whole number from 1, not {jobs!r}")
    made, folder = planned(suite, instances, fetching=True, mirror=_mirror(mirror)), folder_of(suite, out)
    run_apart(made, folder, jobs and int(jobs), address, Redo.asked(failed=retry_failed, stale=rerun_stale))
    rows = analysis.load_results(folder)
    return made.runs.select("run_id").join(rows, on="run_id", maintain_order="left")


@dataclass(frozen=True)
class Planned:
    """Prints as `harness plan` does."""

    _plan: Plan
    _folder: Path | None

    @property
    def runs(self) -> pl.DataFrame:
        """A row for each, with `left`: why it would be made, or null if it is done."""
        plan = self._plan
        left = resume.completion(plan, stock.peek(self._folder or Path(os.devnull), plan), Redo()).left
        rows = plan.runs.join(plan.labels.with_row_index("place"), on="place", maintain_order="left")
        rows = rows.select(name for name in SCHEMA if name in rows and name != "judged_by")
        named = rows.with_columns(labelled(rows)["config"].cast(pl.String))
        return named.join(left.select("run_id", left="why"), on="run_id", how="left", maintain_order="left")

    def __repr__(self) -> str:
        return overview(self._plan) + (f"\n{visible(what_is_left(self._plan, self._folder))}" if self._folder else "")


def plan(suite: Suite, out: Place | None = None, *, instances: Place | None = None) -> Planned:
    """What a suite expands to and can cost, and what is left of it. Runs and downloads nothing."""
    made, folder = planned(suite, instances), folder_of(suite, out)
    return Planned(made, folder if out is not None or folder.is_dir() else None)


def submit(
    suite: Suite,
    out: Place | None = None,
    *,
    profile: Place | None = None,
    instances: Place | None = None,
    mirror: str | None = None,
    retry_failed: bool = False,
    rerun_stale: bool = False,
    dry_run: bool = False,
    wait: bool = False,
    **site: Any,
) -> str | None:
    """Submit what is missing of a suite to Slurm. Returns the job's number, or None if nothing was submitted.

    `site` takes the keys of a profile, such as `array=50` or `time="2:00:00"`. An interrupt ends only the wait.
    """
    settings = combined(path_of(profile, "profile"), site)
    if not dry_run:
        commands.require_slurm()
    made, folder = planned(suite, instances, fetching=not dry_run, mirror=_mirror(mirror)), folder_of(suite, out)
    job = slurm.submit(made, folder, settings, Redo.asked(failed=retry_failed, stale=rerun_stale), dry_run=dry_run)
    if not dry_run:
        latest.remember(folder)
        if wait:
            slurm.wait(folder)
    return job


def status(out: Place | None = None) -> slurm_status.Status:
    """How far the campaign in a results folder is; by default, the one last started from here."""
    return slurm_status.status(latest.campaign_folder(path_of(out, "out") or latest.latest()))


def _mirror(given: str | None) -> str | None:
    return given or os.environ.get("HARNESS_MIRROR")
