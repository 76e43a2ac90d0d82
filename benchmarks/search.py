"""Search time against the C baseline, alternating in one run. Every counter is checked while it times.

python -m benchmarks.search --instances DIR
"""

import argparse
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, median

import solver
from benchmarks.common import flat_file, heading, row, run_baseline, spread, suite_instances, workspace
from harness._machine.cores import pinned
from harness._suite.instance import Instance

HEURISTICS = ["AC", "maxRPC", "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and", "plug-in"]
PLUG_IN = solver.Config(plugins=[Path(__file__).parents[1] / "examples/paper.py"], heuristic="my_h124or")
# The classes of Tables 2 to 4 again, in instances that no tuning was tried on.
HELD_OUT: list[tuple[str, dict[str, float]]] = [
    ("frequency", {"links": 100, "frequencies": 14, "separation": 5, "seed": 1}),
    ("frequency", {"links": 100, "separation": 6, "seed": 3}),
    ("queen", {"size": 9, "colors": 8}),
    ("random_graph", {"vertices": 80, "edges": 560, "colors": 5}),
    ("qcp", {"order": 15, "holes": 120, "seed": 12}),
    ("qwh", {"order": 20, "holes": 166}),
    ("model_rb", {"variables": 35}),
    ("geometric", {"seed": 3}),
]
BASELINE = Path(__file__).with_name("baseline.c")
_LONG_S = 0.05


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, nargs="?", default=BASELINE, help="C source, or a compiled program")
    parser.add_argument("--instances", type=Path, help="the paper's instances; without them, only generated ones")
    parser.add_argument("--heuristics", nargs="+", default=HEURISTICS)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with workspace() as folder, pinned():
        program = options.baseline.absolute()
        if program.suffix == ".c":
            program = folder / "baseline"
            subprocess.run(["cc", "-O3", "-march=native", "-o", program, options.baseline], check=True)
        sets = {"Generated instances of the same classes": [(name, solver.generate(name, **p)) for name, p in HELD_OUT]}
        if options.instances:
            catalog: list[Instance] = [i for i in suite_instances("table5", options.instances) if i.path]
            sets = {"Tables 2 to 4": [(instance.name, instance.network()) for instance in catalog]} | sets
        for title, networks in sets.items():
            heading(f"{title}: the baseline's search time over ours")
            compare(program, folder / "network.flat", networks, options.heuristics, options.rounds)


def compare(
    program: Path, flat: Path, networks: list[tuple[str, solver.Network]], heuristics: list[str], rounds: int
) -> None:
    by_round: defaultdict[tuple[str, int], list[float]] = defaultdict(list)
    long_runs = []
    row("", *heuristics, width=7)
    for name, network in networks:
        flat.write_text(flat_file(network))
        medians = []
        for heuristic in heuristics:
            pairs = [side_by_side(program, flat, name, network, heuristic) for _ in range(rounds)]
            for number, (theirs, ours) in enumerate(pairs):
                by_round[heuristic, number].append(theirs / ours)
            medians.append(median(theirs / ours for theirs, ours in pairs))
            if max(map(max, pairs)) > _LONG_S:
                long_runs.append((medians[-1], name, heuristic))
        row(name, *(f"{ratio:.1f}" for ratio in medians), width=7)
    print(f"\nGeometric mean over the instances: median (least-most) of {rounds} rounds")
    for heuristic in heuristics:
        row(heuristic, spread([geometric_mean(by_round[heuristic, number]) for number in range(rounds)]))
    print("Lowest of any pair over 50 ms: {:.2f}, {} with {}".format(*min(long_runs)))


def side_by_side(program: Path, flat: Path, name: str, network: solver.Network, heuristic: str) -> tuple[float, float]:
    theirs = run_baseline(program, flat, "H124or" if heuristic == "plug-in" else heuristic)
    ours = solver.solve(network, PLUG_IN if heuristic == "plug-in" else solver.Config(heuristic=heuristic))
    for counter in theirs.keys() - {"cpu_s"}:
        if getattr(ours, counter) != theirs[counter]:
            raise SystemExit(f"{name} with {heuristic}: {counter} is {getattr(ours, counter)}, not {theirs[counter]}")
    return theirs["cpu_s"], ours.cpu_s


if __name__ == "__main__":
    main()
