"""The vector path against the scalar one, on this CPU and on lesser ones, alternating in one run.

python -m benchmarks.vectors --instances DIR
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, median

import solver
from benchmarks.common import heading, row, suite_instances

CPUS = {"this CPU": {}, "AVX2": {"NUMBA_CPU_NAME": "haswell"}, "generic": {"NUMBA_CPU_NAME": "generic"}}
HEURISTICS = ("AC", "maxRPC", "H12or")
# Rows of 16, 32 and 64 bits. Networks of ≠ have no tables, and the same code on both paths.
INSTANCES = ("driverlogw-09", "frb35-17-1", "scen2-f25", "graph14-f28", "scen11-f12", "scen3-f11", "scen11-f10")
_ROUNDS = 7


@cache
def _network(folder: Path, name: str) -> solver.Network:
    return next(instance for instance in suite_instances("table5", folder) if instance.name == name).network()


def _solve(settings: dict[str, str], folder: Path, name: str, heuristic: str) -> solver.Outcome:
    os.environ.update(settings)
    return solver.solve(_network(folder, name), solver.Config(heuristic=heuristic))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=Path, required=True)
    folder = parser.parse_args().instances
    heading("Scalar search time over vector search time: geometric mean (lowest instance)")
    row("", *HEURISTICS)
    for title, cpu in CPUS.items():
        with ExitStack() as stack:
            paths = [
                (stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"))), cpu | {"SOLVER_VECTORS": on})
                for on in "01"
            ]
            cells = []
            for heuristic in HEURISTICS:
                ratios = []
                for name in INSTANCES:
                    pairs = [
                        [pool.submit(_solve, settings, folder, name, heuristic).result() for pool, settings in paths]
                        for _ in range(_ROUNDS)
                    ]
                    if len({(outcome.nodes, outcome.revisions) for pair in pairs for outcome in pair}) > 1:
                        raise SystemExit(f"{name} with {heuristic}: the counters differ")
                    ratios.append(median(scalar.cpu_s / vector.cpu_s for scalar, vector in pairs))
                cells.append(f"{geometric_mean(ratios):.2f} ({min(ratios):.2f})")
            row(title, *cells)


if __name__ == "__main__":
    main()
