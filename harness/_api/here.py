"""A campaign on this machine, with this process as its driver. It takes over the process's signals, and Ray."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import polars as pl

from harness._cluster.local import existing_cluster, new_cluster
from harness._common.console import warn
from harness._execute.campaign import run_alone
from harness._execute.driver import Driver
from harness._execute.executor import Executor
from harness._execute.on_ray import on_ray
from harness._execute.progress import Display, on_standard_error
from harness._execute.signals import Signals
from harness._machine.cores import usable_cores
from harness._store import latest
from harness._store.resume import Completion, Redo
from harness._suite.plan import Plan


def run_here(
    plan: Plan,
    folder: Path,
    jobs: int | None,
    address: str | None,
    redo: Redo,
    signals: Signals,
    display: Callable[[], Display] = on_standard_error,
) -> Completion:
    def executors(runs: pl.DataFrame) -> AbstractContextManager[Executor]:
        if address:
            return on_ray(existing_cluster(address, jobs, driver.abandon), folder, signals, runs)
        return on_ray(new_cluster(jobs or usable_cores(), folder, driver.abandon), folder, signals, runs)

    if jobs and jobs > usable_cores() and not address:
        warn(f"--jobs {jobs} exceeds the {usable_cores()} usable physical cores, which spoils the timings")
    latest.remember(folder)
    driver = Driver(plan, folder, signals, display=display)
    return run_alone(driver, redo, executors)
