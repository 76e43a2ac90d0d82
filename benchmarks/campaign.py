"""The harness at scale: busy cores, many short runs, many instances, and a million rows.

python -m benchmarks.campaign [busy] [short] [per_task] [instances] [million]
"""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
import psutil

import analysis
from analysis import _arrow_files as arrow_files
from analysis._schema import VERSION, completed
from benchmarks.common import HARNESS, heading, workspace
from harness._run.cores import usable_cores
from harness._store import resume
from harness._store.store import Store
from harness._suite.plan import make_plan

TEN = 'heuristics = ["AC", "maxRPC", "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and"]\n'
TINY = '[[instances]]\ngenerator = "random_graph"\nvertices = 20\nedges = 60\ncolors = 4\nseed = "1..{}"\n'


class Campaign(NamedTuple):
    rows: pl.DataFrame
    wall_s: float
    driver_mb: float
    driver_cpu_s: float
    most_files: int

    def span_s(self) -> float:
        """From the start of the first run to the end of the last."""
        seconds: float = self.rows.select(
            pl.col("finished_at").max() - (pl.col("finished_at") - pl.col("wall_s")).min()
        ).item()
        return seconds


def campaign(folder: Path, text: str) -> Campaign:
    (folder / "suite.toml").write_text(text)
    started, peak, cpu, files = time.perf_counter(), 0, 0.0, 0
    driver = psutil.Popen(
        [HARNESS, "local", "suite.toml", "--out=out"], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while driver.poll() is None:
        with suppress(psutil.Error):
            peak, cpu = max(peak, driver.memory_info().rss), sum(driver.cpu_times()[:2])
        files = max(files, len(list(folder.glob("out/runs/*"))))
        time.sleep(0.5)
    if driver.returncode:
        raise SystemExit(f"harness local exited with {driver.returncode}")
    return Campaign(analysis.load_results(folder / "out"), time.perf_counter() - started, peak / 2**20, cpu, files)


def timed(folder: Path, *arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([HARNESS, *arguments], cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - started


def busy(folder: Path) -> None:
    heading("60 runs of one second")
    endless = '[[instances]]\ngenerator = "mycielski"\norder = 7\ncolors = 7\n'
    done = campaign(folder, TEN + 'seeds = "1..6"\ntimeout = 1\n' + endless)
    print(
        f"{float(done.rows['cpu_s'].sum()) / usable_cores() / done.span_s():.1%} "
        f"of {usable_cores()} cores spent on search"
    )


def short(folder: Path) -> None:
    heading("100,000 short runs")
    done = campaign(folder, TEN + 'seeds = "1..1000"\n' + TINY.format(10))
    runs = len(done.rows)
    print(
        f"median search {1e6 * np.median(done.rows['cpu_s']):.0f} µs; "
        f"{runs / done.wall_s:,.0f} runs/s as a whole process"
    )
    print(
        f"driver: {done.driver_mb:,.0f} MB at most, {1e6 * done.driver_cpu_s / runs:.0f} "
        f"µs of CPU a run; {done.most_files} files at most"
    )
    started = time.perf_counter()
    plan = make_plan(folder / "suite.toml", None)
    left = resume.standing(plan, resume.tidy(Store(folder / "out"), plan), resume.Redo()).left
    print(f"resume planned in {time.perf_counter() - started:.2f} s, with {len(left)} runs left")
    print(f"the same command again, summary included: {timed(folder, 'local', 'suite.toml', '--out=out'):.1f} s")


def per_task(folder: Path) -> None:
    heading("The driver's cost for each task")
    endless = '[[instances]]\ngenerator = "mycielski"\norder = 7\ncolors = 7\n'
    costs = []
    for runs in (20, 420):
        (folder / str(runs)).mkdir()
        costs.append(
            campaign(
                folder / str(runs), f'heuristics = "AC"\nseeds = "1..{runs}"\ntimeout = 0.11\n{endless}'
            ).driver_cpu_s
        )
    print(f"{1000 * (costs[1] - costs[0]) / 400:.1f} ms of the driver's CPU, saving and waiting included")


def instances(folder: Path) -> None:
    heading("Memory with 100 and with 1,000 instances")
    for count in (100, 1000):
        (folder / str(count)).mkdir()
        entry = f'[[instances]]\ngenerator = "qcp"\norder = 15\nholes = 200\nseed = "1..{count}"\n'
        done = campaign(folder / str(count), 'heuristics = ["AC", "maxRPC"]\ntimeout = 0.01\n' + entry)
        print(
            f"{count:>5}: a worker {np.max(done.rows['peak_memory_mb'].to_numpy()):.0f} "
            f"MB, the driver {done.driver_mb:.0f} MB"
        )


def million(folder: Path) -> None:
    heading("A million runs, with made-up times in rows like those of a real campaign")
    real = campaign(folder, 'heuristics = "AC"\n' + TINY.format(1)).rows
    (folder / "big.toml").write_text(TEN + 'seeds = "1..100"\n' + TINY.format(1000))
    plan, chance = make_plan(folder / "big.toml", None), np.random.default_rng(0)
    runs = plan.runs.join(plan.labels.with_row_index("place"), on="place").drop("place", "key", "memory")
    runs = runs.with_columns(cpu_s=chance.lognormal(size=len(runs)), schema_version=VERSION)
    rows = completed(runs.join(real.drop(runs.columns, strict=False), how="cross"))
    (folder / "big").mkdir()
    (folder / "big/plan.json").write_text(plan.to_json())
    for number, part in enumerate(rows.iter_slices(25_000)):
        (folder / f"big/{number}.arrow").write_bytes(arrow_files.encode(part))
    print(
        f"{len(rows):,} runs: plan {timed(folder, 'plan', 'big.toml'):.1f} s, "
        f"summarize {timed(folder, 'summarize', 'big'):.1f} s"
    )


PARTS: dict[str, Callable[[Path], None]] = {part.__name__: part for part in (busy, short, per_task, instances, million)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        with workspace() as workplace:
            PARTS[name](workplace)
