"""What the ranking and `compare` cost on a large campaign of other solvers, whose rows hold their output.

python -m benchmarks.tables [--instances 20000] [--keep DIR]
"""

import argparse
import hashlib
import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import polars as pl

from analysis import storage
from analysis.schema import SCHEMA, VERSION, completed, packed
from benchmarks.common import HARNESS, heading, row, workspace

SOLVERS = [f"solver{number:02}" for number in range(50)]
_INSTANCES_A_FILE = 500  # the store merges files until they have 25,000 rows
_TIMEOUT_S = 1200.0
# A child's peak starts at the size of its parent, so a small process stands between.
_LAUNCHER = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)
"""


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _instance(number: int) -> dict[str, Any]:
    family = f"family{number % 40}"
    return {
        "instance": f"{family}-size{number % 97}-{number:05}",
        "class": family,
        "random": number % 40 < 8,
        "tags": packed({"size": number % 97}),
        "instance_hash": _hash(str(number)),
        "direction": "minimise" if number % 5 == 0 else None,
    }


def _solver(name: str, side: str) -> dict[str, Any]:
    return {
        "heuristic": name,
        "identity": _hash(name + side)[:8],
        "program": _hash(side + name)[:16],
        "command": json.dumps([f"solvers/{name}/bin/solve", "{file}", "--seed={seed}", "--limit={timeout}"]),
    }


def _outcome(number: int, speed: float, rng: random.Random, log: str) -> dict[str, Any]:
    seconds = min(_TIMEOUT_S, 10 ** (number * 0.618 % 4.5 - 1) * speed * rng.lognormvariate(0, 0.5))
    status = "OPTIMUM" if number % 5 == 0 else "SAT" if number % 3 else "UNSAT"
    status = "TIMEOUT" if seconds == _TIMEOUT_S else status
    status = rng.choice(["CRASHED", "MEMOUT"]) if rng.random() < 0.002 else status
    has_bound = number % 5 == 0 and status in ("OPTIMUM", "TIMEOUT")
    best, nodes, start = number + (status == "TIMEOUT") * rng.randrange(9), int(seconds * 9000), rng.randrange(10**6)
    return {
        "status": status,
        "checked": True if has_bound or status == "SAT" else None,
        "error": f"ended by signal {rng.choice([6, 11])}" if status == "CRASHED" else None,
        "output": f"{log[start : start + rng.randrange(1000, 5000)]}\ns {status}\n",
        "output_at": f"20260101T000000Z-0a1b2c3d.jsonl.gz:{rng.randrange(2**30)}:{rng.randrange(9999)}",
        "nodes": nodes,
        "objective": float(best) if has_bound else None,
        "bounds": json.dumps([[round(seconds / k, 3), best + k - 1] for k in (9, 4, 1)]) if has_bound else None,
        "statistics": packed({"nodes": nodes, "failures": nodes // 2, "propagations": nodes * 31}),
        **dict.fromkeys(("cpu_s", "whole_s"), seconds),
        "wall_s": seconds * 1.01,
        "waited_s": seconds * 0.01,
        "peak_memory_mb": rng.uniform(50, 4000),
        "host": f"node{rng.randrange(64):03}",
        "core": rng.randrange(32),
        "finished_at": 1.8e9 + number + rng.random(),
    }


def _rows(numbers: range, side: str, rng: random.Random, log: str) -> pl.DataFrame:
    instances = pl.DataFrame([_instance(number) for number in numbers])
    runs = instances.join(pl.DataFrame([_solver(name, side) for name in SOLVERS]), how="cross", maintain_order="left")
    outcomes = [_outcome(number, 1 + place / 25, rng, log) for number in numbers for place in range(len(SOLVERS))]
    runs = runs.hstack(pl.DataFrame(outcomes, {name: SCHEMA[name] for name in outcomes[0]}))
    key = pl.col("instance_hash").str.head(16)
    return completed(
        runs.with_columns(
            run_id=pl.format("{}_{}_seed=0_identity={}", key, "heuristic", "identity"),
            external=True,
            restarts=False,
            traced=False,
            seed=0,
            repeats=1,
            timeout=_TIMEOUT_S,
            memory=8000,
            job=pl.lit("4812345"),
            cpu_model=pl.lit("AMD EPYC 7543 32-Core Processor"),
            code_version=pl.lit("0a1b2c3d4e5f"),
            library_versions=pl.lit("python 3.12.3, numpy 2.3.1, numba 0.62.0, llvmlite 0.45.0"),
            schema_version=VERSION,
        )
    )


def _write(folder: Path, instances: int) -> None:
    """Files that are there are kept."""
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    rng = random.Random(0)
    log = "".join(f"c restart {n}: {rng.randrange(10**5)} conflicts, depth {n % 90}\n" for n in range(30_000))
    for first in range(0, instances, _INSTANCES_A_FILE):
        if not (path := folder / "runs" / f"{first:08}.arrow").exists():
            numbers = range(first, min(instances, first + _INSTANCES_A_FILE))
            rows = _rows(numbers, folder.name, random.Random(f"{folder.name}{first}"), log)
            path.with_suffix(".partial").write_bytes(storage.encode(rows, layout=storage.layout_of(rows)))
            path.with_suffix(".partial").rename(path)


def _measure(name: str, *arguments: str | Path) -> None:
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, HARNESS, *arguments], capture_output=True, check=True)
    code, seconds, peak = map(float, done.stdout.split())
    if code:
        raise SystemExit(f"{name} ended with exit code {code:.0f}\n{done.stderr.decode()}")
    row(name, f"{seconds:.1f}", f"{peak / 1e9:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=20_000, help=f"each is run by {len(SOLVERS)} solvers")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the results here, and use them again")
    options = parser.parse_args()
    with workspace() as scratch:
        before, after = ((options.keep or scratch) / str(options.instances) / side for side in ("before", "after"))
        for folder in (before, after):
            _write(folder, options.instances)
        heading(f"{options.instances * len(SOLVERS):,} rows with output in each folder, as whole processes")
        row("", "CPU seconds", "peak GB")
        _measure("ranking", "summarize", before, "--table", "ranking", "--baseline", SOLVERS[0])
        _measure("compare", "compare", before, after)


if __name__ == "__main__":
    main()
