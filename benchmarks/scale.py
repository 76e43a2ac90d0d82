"""How the solver's time and memory grow: with the width of domains, with size, and with density.

python -m benchmarks.scale --instances DIR

Or side by side with another checkout, alternating in one run, with every counter checked:

git worktree add ../before COMMIT; python -m benchmarks.scale --against ../before
"""

import argparse
import json
import subprocess
import sys
import time
import tracemalloc
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import solver
from benchmarks.common import heading, row, suite_instances, workspace
from harness._machine import memory
from harness._machine.cores import pinned
from solver._api.flattening import flatten
from solver._model.draft import Draft
from solver._model.rules import Table
from solver.instances import as_xcsp3

HEURISTICS = ("AC", "H12or", "maxRPC")
_ROUNDS = 3
_SERVER = """
import json, runpy, sys, time, solver
families = runpy.run_path(sys.argv[1])
for line in sys.stdin:
    family, size, settings = json.loads(line)
    if settings is None:
        started = time.process_time()
        network = families[family](size)
        built = time.process_time() - started
        answer = [built + solver.solve(network, solver.Config(heuristic="AC"), timeout=1e-3).setup_s]
    else:
        outcome = solver.solve(network, solver.Config(**settings))
        answer = [outcome.cpu_s, outcome.nodes, outcome.revisions, outcome.strong_revisions, outcome.wipeouts]
    print(json.dumps(answer), flush=True)
"""


def copies(network: solver.Network, times: int) -> solver.Network:
    """Disjoint copies: that many times the variables and constraints, and the same work for each node."""
    draft, given, n = Draft(), network._model, len(network.names)
    for copy in range(times):
        for x, domain in enumerate(given.domains):
            draft.variable(f"x{copy * n + x}", domain)
        for x, y, rule in given.binaries.tolist():
            draft.post(given.rules[rule], copy * n + x, copy * n + y)
    return flatten(draft.model())


def distances(variables: int, values: int) -> solver.Network:
    """More variables than fit the range at their distances, so that the search goes on."""
    draft = Draft()
    draft.variables(variables, values)
    for x, y in combinations(range(variables), 2):
        gap = (1 + (x + y) % 3) * values // variables
        draft.post(draft.formula(("gt", ("dist", "x", "y"), gap)), x, y)
    return flatten(draft.model())


def widths() -> None:
    heading("Nanoseconds per revision as domains widen")
    row(
        "values", *(f"{kind} {heuristic}" for kind in ("dist", "random") for heuristic in HEURISTICS), first=8, width=14
    )
    for values in (32, 64, 100, 250, 500, 1000, 2000):
        tightness = 1 - values ** (-2 / 7) * 0.9
        networks = [distances(20, values), _random(8, values, tightness)]
        outcomes = [
            solver.solve(n, solver.Config(heuristic=h), timeout=0.5, count=True) for n in networks for h in HEURISTICS
        ]
        row(values, *(f"{1e9 * o.cpu_s / o.revisions:,.0f}" for o in outcomes), first=8, width=14)


def _random(variables: int, values: int, tightness: float) -> solver.Network:
    draft, chance = Draft(), np.random.default_rng(0)
    draft.variables(variables, values)
    for x, y in combinations(range(variables), 2):
        draft.post(Table(np.argwhere(chance.random((values, values)) > tightness), supports=True), x, y)
    return flatten(draft.model())


def sizes(folder: Path) -> None:
    heading("Ten copies of an instance against one: the factor by which each figure grows")
    row("", "revisions/node", "time/node", "memory", "load time", width=15)
    instances = {instance.name: instance for instance in suite_instances("table5", folder)}
    for name in ("scen11", "qwh-20-166-1"):
        network = instances[name].network()
        loads = [_load_time(copies(network, times)) for times in (1, 10)]
        for heuristic in HEURISTICS:
            one, ten = (_costs(copies(network, times), heuristic) for times in (1, 10))
            factors = [large / small for small, large in zip((*one, loads[0]), (*ten, loads[1]), strict=True)]
            row(f"{name} {heuristic}", *(f"{factor:.1f}" for factor in factors), width=15)


def _load_time(network: solver.Network) -> float:
    with workspace() as folder:
        (folder / "copy.xml").write_text(as_xcsp3(network))
        times = []
        for _ in range(3):
            started = time.process_time()
            solver.load(folder / "copy.xml")
            times.append(time.process_time() - started)
        return min(times)


def _costs(network: solver.Network, heuristic: str) -> tuple[float, float, float]:
    config = solver.Config(heuristic=heuristic)
    solver.solve(solver.generate("hanoi", disks=1), config)
    tracemalloc.start()
    solver.solve(network, config, timeout=0.001)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    best = min((solver.solve(network, config, timeout=0.5) for _ in range(5)), key=lambda o: o.cpu_s / o.nodes)
    return best.revisions / best.nodes, best.cpu_s / best.nodes, peak


def dense() -> None:
    heading("maxRPC on a complete network of 1,000 variables and 10 values")
    with memory.watched() as peak_mb:
        draft = Draft()
        draft.variables(1000, 10)
        for x, y in combinations(range(1000), 2):
            draft.post(draft.formula(("ne", ("add", ("mul", "x", 10), "y"), (x * y) % 97)), x, y)
        outcome = solver.solve(flatten(draft.model()), solver.Config(heuristic="maxRPC"), timeout=5)
        print(f"peak memory {peak_mb():,.0f} MB, set-up {outcome.setup_s:.1f} s")
    print(f"{outcome.status} after {outcome.cpu_s:.3f} s of 5, with {outcome.revisions:,} revisions")


class SideBySide:
    """Another checkout and this one, each in a process of its own. They build the networks of `scalable.py`."""

    def __init__(self, other: Path) -> None:
        here, pipe = Path(__file__).resolve(), subprocess.PIPE
        command = [sys.executable, "-c", _SERVER, str(here.with_name("scalable.py"))]
        self._both = [
            subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True)
            for folder in (other, here.parents[1])
        ]

    def measure(self, family: str, size: int, settings: dict[str, Any] | None = None) -> tuple[float, float, list[int]]:
        """Their least time, ours, and the counters. Without settings it builds and lays out the next network."""
        rounds: list[tuple[float, float]] = []
        while len(rounds) < _ROUNDS and sum(theirs for theirs, _ in rounds) < 3:
            theirs, ours = (self._ask(process, [family, size, settings]) for process in self._both)
            if theirs[1:] != ours[1:]:
                raise SystemExit(f"{family} {size} with {settings}: the counters are {ours[1:]}, not {theirs[1:]}")
            rounds.append((theirs[0], ours[0]))
        return min(theirs for theirs, _ in rounds), min(ours for _, ours in rounds), ours[1:]

    @staticmethod
    def _ask(process: "subprocess.Popen[str]", question: list[Any]) -> list[Any]:
        assert process.stdin and process.stdout
        print(json.dumps(question), file=process.stdin, flush=True)
        return list(json.loads(process.stdout.readline()))


def _compared(theirs: float, ours: float, unit: float) -> str:
    return f"{theirs / unit:,.0f} / {ours / unit:,.0f} = {theirs / ours:.1f}"


def sizes_against(both: SideBySide) -> None:
    heading("Nanoseconds per node under AC as variables multiply: the other checkout / ours")
    row("", "ties by number", "ties at random", width=26)
    for family in ("sparse", "band"):
        for variables in (500, 2000, 8000, 32000):
            both.measure(family, variables)
            measured = (both.measure(family, variables, {"heuristic": "AC", "seed": seed}) for seed in (0, 1))
            cells = (_compared(theirs, ours, 1e-9 * counters[0]) for theirs, ours, counters in measured)
            row(f"{family} {variables}", *cells, width=26)


def widths_against(both: SideBySide) -> None:
    heading("Nanoseconds per revision as domains widen, and milliseconds to prepare: the other checkout / ours")
    row("", *HEURISTICS, "prepare", first=14, width=26)
    sizes = (125, 250, 500, 1000, 2000)
    for family, tried in (("distance", sizes), ("schedule", sizes), ("windows", sizes[:-1])):
        for values in tried:
            prepare = _compared(*both.measure(family, values)[:2], 1e-3)
            measured = (both.measure(family, values, {"heuristic": heuristic}) for heuristic in HEURISTICS)
            cells = (_compared(theirs, ours, 1e-9 * counters[1]) for theirs, ours, counters in measured)
            row(f"{family} {values}", *cells, prepare, first=14, width=26)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    modes = parser.add_mutually_exclusive_group(required=True)
    modes.add_argument("--instances", type=Path)
    modes.add_argument("--against", type=Path)
    options = parser.parse_args()
    if options.against:
        with pinned():
            both = SideBySide(options.against)
            sizes_against(both)
            widths_against(both)
    else:
        dense()
        sizes(options.instances)
        widths()


if __name__ == "__main__":
    main()
