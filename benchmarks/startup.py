"""How long the user waits before the search, and how promptly it stops.

python -m benchmarks.startup --instances DIR
"""

import argparse
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import solver
from benchmarks.common import HARNESS, heading, row, spread, suite_instances, workspace
from benchmarks.scale import distances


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=Path, required=True)
    instances = [i for i in suite_instances("full", parser.parse_args().instances) if i.path]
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


if __name__ == "__main__":
    main()
