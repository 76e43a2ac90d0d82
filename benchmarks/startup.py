"""How long the user waits before the search, and how promptly it stops.

python -m benchmarks.startup [FILE...] [--instances DIR] [--against CHECKOUT]

Without --instances it gives only the first table: `harness solve` beside the import of the libraries that it rests on.
"""

import argparse
import os
import resource
import signal
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path

import solver
from benchmarks.common import HARNESS, heading, row, spread, suite_instances, workspace
from benchmarks.scale import distances
from solver.instances import as_xcsp3

ROOT = Path(__file__).parents[1]
ROUNDS = 15
IMPORT = "import numpy, llvmlite.binding"
# What `harness solve` does for itself would speed up any process, so the second yardstick is given the same.
THRIFTY_IMPORT = f"import gc, os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; gc.disable(); {IMPORT}; gc.freeze()"


def cpu_ms(arguments: list[str], environment: dict[str, str]) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-P", *arguments], env=environment, capture_output=True, check=True)
    return float(1000 * (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before))


def beside_the_import(files: list[Path], against: Path | None, folder: Path) -> None:
    """In turns, after a round that fills the caches. All have their bytecode, as after an installation."""
    unset = ("PYTHONDONTWRITEBYTECODE", "OPENBLAS_NUM_THREADS")
    plain = {name: value for name, value in os.environ.items() if name not in unset}
    plain["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    small = folder / "small.xml"
    small.write_text(as_xcsp3(solver.generate("model_b", variables=20, values=10, density=0.5, tightness=0.3)))
    commands = {"import": (["-c", IMPORT], plain), "thrifty import": (["-c", THRIFTY_IMPORT], plain)}
    for file, flags in [(small, []), *((file, ["--preset", "best"]) for file in (small, *files))]:
        for suffix, root in [("", ROOT), *([(" (other)", against)] if against else [])]:
            name = " ".join([file.name, *flags[1:]]) + suffix
            commands[name] = ["-m", "harness", "solve", str(file), *flags], plain | {"PYTHONPATH": str(root)}
    _, *rounds = [{name: cpu_ms(*command) for name, command in commands.items()} for _ in range(1 + ROUNDS)]
    heading(f"CPU time of whole processes beside `{IMPORT}`: median (least-most)")
    row("", "ms", "/ import", "/ thrifty import", first=44, width=17)
    for name in commands:
        ratios = [statistics.median(one[name] / one[base] for one in rounds) for base in ("import", "thrifty import")]
        row(name, spread([one[name] for one in rounds], 0), *(f"{ratio:.2f}" for ratio in ratios), first=44, width=17)


def wall(*arguments: str | Path, cache: Path | None = None) -> float:
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    started = time.perf_counter()
    subprocess.run([HARNESS, *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


def ctrl_c_delay(network: solver.Network, config: solver.Config) -> float:
    sent: list[float] = []

    def press() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(0.2, press).start()
    try:
        solver.solve(network, config)
    except solver.Interrupted:
        return time.perf_counter() - sent[0]
    raise SystemExit("the search ended before Ctrl-C")


def waits_and_stops(folder: Path) -> None:
    instances = [i for i in suite_instances("full", folder) if i.path]
    scen11 = next(str(instance.path) for instance in instances if instance.name == "scen11")
    heading("Whole processes, in seconds: median (least-most)")
    with workspace() as cache:
        row("first solve of scen11", f"{wall('solve', scen11, cache=cache):.1f}")
        row("warm solve of scen11", spread([wall("solve", scen11, cache=cache) for _ in range(9)]))
    row("harness --help", spread([wall("--help") for _ in range(9)]))

    heading("Load and set-up for maxRPC, in seconds: the slowest instances")
    strong, costs = solver.Config(heuristic="maxRPC"), []
    solver.solve(solver.generate("hanoi", disks=1), strong)
    for instance in instances:
        started = time.perf_counter()
        solver.solve(instance.network(), strong, timeout=1e-6)
        costs.append((time.perf_counter() - started, instance.name))
    for seconds, name in sorted(costs, reverse=True)[:3]:
        row(name, f"{seconds:.2f}")

    heading("Milliseconds past the CPU limit, and after Ctrl-C: median (least-most)")
    for name, network in (
        ("myciel7", solver.generate("mycielski", order=7, colors=7)),
        ("2,000 values", distances(20, 2000)),
    ):
        late = [1000 * (solver.solve(network, strong, timeout=0.2).cpu_s - 0.2) for _ in range(9)]
        row(name, spread(late, 1), spread([1000 * ctrl_c_delay(network, strong) for _ in range(9)], 1), width=18)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="easy instances for the first table")
    parser.add_argument("--instances", type=Path)
    parser.add_argument("--against", type=Path, help="another checkout, to solve the same files with")
    arguments = parser.parse_args()
    with workspace() as folder:
        beside_the_import(arguments.files, arguments.against, folder)
    if arguments.instances:
        waits_and_stops(arguments.instances)


if __name__ == "__main__":
    main()
