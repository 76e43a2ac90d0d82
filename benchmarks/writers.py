"""Many writers fill one folder, as the tasks of an array do. Their runs cost nothing, so only sharing and saving count.

python -m benchmarks.writers [--writers N] [--runs N] [--under FOLDER]
"""

import argparse
import multiprocessing
import os
import tempfile
import time
from contextlib import nullcontext, redirect_stderr
from pathlib import Path
from typing import Any

import polars as pl

from analysis.storage import read_parts
from benchmarks.common import heading
from harness._common.files import PLAN
from harness._execute.campaign import run_in_crew
from harness._execute.driver import Driver
from harness._execute.executor import InProcess
from harness._execute.measure import Row, provenance, whole_row
from harness._execute.signals import Signals
from harness._store import shares
from harness._store.resume import Redo
from harness._suite.plan import Plan, make_plan
from harness._suite.run import Run

_HEURISTICS = '["AC", "maxRPC", "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and"]'


class MadeUp(InProcess):
    """It notes each run that it makes, so that one made twice shows even if only one row is left of it."""

    def __init__(self, folder: Path, seconds: float = 0) -> None:
        super().__init__(folder)
        self._seconds = seconds
        self._log = os.open(folder / f"made-{os.getpid()}.txt", os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def row_of(self, run: Run) -> Row:
        if self._seconds:
            time.sleep(self._seconds)
        os.write(self._log, f"{run.id}\n".encode())
        return whole_row(run, provenance() | {"status": "UNSAT", "cpu_s": 0.0, "core": os.getpid()}, {})


def prepared(folder: Path, runs: int, writers: int) -> Plan:
    """As `submit --array` leaves it."""
    instances = f'[[instances]]\ngenerator = "model_rb"\nvariables = 5\nseed = "1..{runs // 100}"'
    plan = make_plan(folder / "suite.toml", source=f'heuristics = {_HEURISTICS}\nseeds = "0..9"\n{instances}')
    plan.write(folder / PLAN)
    shares.deal(folder, shares.dealt(plan.runs, writers))
    return plan


def task(folder: Path, seconds: float = 0, ready: Any = None) -> None:
    """What a task of an array does, but for Slurm and Ray."""
    driver, executor = Driver(Plan.read(folder / PLAN), folder, Signals(())), MadeUp(folder, seconds)
    if ready:
        ready.wait()
    with (folder / f"log-{os.getpid()}.txt").open("w") as log, redirect_stderr(log):
        run_in_crew(driver, Redo(), lambda _: nullcontext(executor), array="1")


def made(folder: Path) -> list[str]:
    return [line for file in folder.glob("made-*.txt") for line in file.read_text().splitlines()]


def processes() -> Any:
    """A context whose processes start with the harness imported."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["harness._execute.campaign"])
    return context


def main(writers: int, runs: int, folder: Path) -> None:
    heading(f"{writers} writers and {runs:,} runs")
    os.environ["POLARS_MAX_THREADS"] = "1"
    prepared(folder, runs, writers)
    ready = processes().Barrier(writers + 1)
    crew = [processes().Process(target=task, args=(folder, 0, ready)) for _ in range(writers)]
    for member in crew:
        member.start()
    ready.wait()
    started = time.time()
    for member in crew:
        member.join()
    whole_s, parts = time.time() - started, read_parts(folder, ["run_id", "core"])[0]
    rows, executed = pl.concat(part.rows for part in parts), made(folder)
    twice, failed = len(executed) - len(set(executed)), sum(bool(one.exitcode) for one in crew)
    print(f"{len(rows):,} rows of {rows['run_id'].n_unique():,} runs in {len(parts)} files")
    print(f"{rows['core'].n_unique()} writers took part and {failed} failed; {twice} runs were made twice")
    print(f"{whole_s:.1f} s with joining and the last merge: {runs / whole_s:,.0f} runs/s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--writers", type=int, default=100)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--under", help="a folder on the file system to measure")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=given.under) as scratch:
        main(given.writers, given.runs, Path(scratch))
