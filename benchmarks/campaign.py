"""The harness at scale: busy cores, many short runs, many instances, and a million rows.

python -m benchmarks.campaign [busy] [short] [per_task] [instances] [million] [wide_report]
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
import polars.selectors as cs
import psutil

import analysis
from analysis import storage
from analysis.schema import SCHEMA, completed
from benchmarks.common import HARNESS, heading, workspace
from harness._machine.cores import usable_cores
from harness._store import resume, stock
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
    whole = float(done.rows["cpu_s"].sum()) / usable_cores() / done.span_s()
    # On each core, from the end of its first run to the end of its last.
    finished = pl.col("finished_at")
    by_core = (
        done.rows.sort(finished).group_by("core").agg(pl.col("cpu_s").slice(1).sum(), finished.max() - finished.min())
    )
    steady = by_core.select(pl.col("cpu_s").sum() / finished.sum()).item()
    print(f"search takes {steady:.1%} of the cores after start-up; {whole:.1%} with the first and last runs' idle time")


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
    left = resume.completion(plan, stock.tidy(Store(folder / "out"), plan), resume.Redo()).left
    print(f"resume planned in {time.perf_counter() - started:.2f} s, with {len(left)} runs left")
    report(folder)
    print(f"the same command again, summary included: {timed(folder, 'local', 'suite.toml', '--out=out'):.1f} s")


def report(folder: Path) -> None:
    seconds = timed(folder, "report", "out")
    size = sum(file.stat().st_size for file in folder.glob("out/report/**/*.*"))
    print(
        f"report in {seconds:.1f} s: the page {(folder / 'out/report/index.html').stat().st_size / 1e6:.1f} "
        f"MB, all its files {size / 1e6:.1f} MB"
    )


def wide_report(folder: Path) -> None:
    heading("A report on 10,000 instances and 10 configurations, with made-up times")
    _made_up(folder, "out", TEN + TINY.format(10_000))
    report(folder)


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
    heading("A million runs, with made-up times")
    _made_up(folder, "big", TEN + 'seeds = "1..100"\n' + TINY.format(1000))
    print(f"plan {timed(folder, 'plan', 'big.toml'):.1f} s, summarize {timed(folder, 'summarize', 'big'):.1f} s")


def _made_up(folder: Path, name: str, text: str) -> None:
    """A results folder for a suite, in rows like those of a real campaign."""
    (folder / "real").mkdir()
    real = campaign(folder / "real", 'heuristics = "AC"\n' + TINY.format(1)).rows
    (folder / f"{name}.toml").write_text(text)
    plan, chance = make_plan(folder / f"{name}.toml"), np.random.default_rng(0)
    runs = plan.runs.join(plan.labels.with_row_index("place"), on="place").select(
        cs.by_name(*SCHEMA, require_all=False)
    )
    runs = runs.with_columns(cpu_s=chance.lognormal(size=len(runs)), nodes=chance.integers(1, 10**6, len(runs)))
    (folder / name).mkdir()
    (folder / name / "plan.json").write_text(plan.to_json())
    for number, part in enumerate(completed(runs.join(real.drop(runs.columns), how="cross")).iter_slices(25_000)):
        (folder / name / f"{number}.arrow").write_bytes(storage.encode(part))


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__: part for part in (busy, short, per_task, instances, million, wide_report)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        with workspace() as workplace:
            PARTS[name](workplace)
