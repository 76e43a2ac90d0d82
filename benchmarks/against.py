"""Search time against another checkout, alternating in one run. Every counter is checked while it times.

git worktree add ../before COMMIT; python -m benchmarks.against ../before --instances DIR
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.common import heading, row, spread, suite_instances
from benchmarks.search import HELD_OUT
from harness._run.cores import pinned

SETTINGS: dict[str, dict[str, Any]] = {
    **{name: {"heuristic": name} for name in ("AC", "maxRPC", "H1", "H4", "H12or", "H124or", "H12and")},
    "best": {"heuristic": "AC", "restarts": True, "nogoods": True, "cliques": True},
    "nogoods": {"heuristic": "AC", "restarts": True, "nogoods": True},
}
_SERVER = """
import json, sys, warnings, solver
warnings.simplefilter("ignore")
for line in sys.stdin:
    source, settings = json.loads(line)
    if source:
        network = solver.load(source[1], **source[2]) if source[0] else solver.generate(source[1], **source[2])
    outcome = solver.solve(network, solver.Config(**settings))
    print(json.dumps([outcome.cpu_s, outcome.nodes, outcome.revisions, outcome.strong_revisions]), flush=True)
"""


class Checkout:
    def __init__(self, folder: Path) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            [sys.executable, "-c", _SERVER], cwd=folder, stdin=pipe, stdout=pipe, text=True
        )

    def solve(self, source: Any, settings: dict[str, Any]) -> list[float]:
        """Without a source, on the network of the last call."""
        assert self._process.stdin and self._process.stdout
        print(json.dumps([source, settings]), file=self._process.stdin, flush=True)
        return list(json.loads(self._process.stdout.readline()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--instances", type=Path, help="the paper's instances; without them, only generated ones")
    parser.add_argument("--settings", nargs="+", default=list(SETTINGS), choices=list(SETTINGS))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    sources: dict[str, Any] = {f"{name} {place}": (False, name, keys) for place, (name, keys) in enumerate(HELD_OUT)}
    for one in suite_instances("table5", options.instances) if options.instances else ():
        if one.path:
            sources[one.name] = (True, one.path, {"colors": one.colors})
    heading("The other checkout's search time over ours")
    row("", *options.settings, width=7)
    ratios: defaultdict[tuple[str, int], list[float]] = defaultdict(list)
    with pinned():
        both = Checkout(options.other), Checkout(Path(__file__).parents[1])
        for name, source in sources.items():
            for checkout in both:
                checkout.solve(source, SETTINGS["AC"])
            for setting in options.settings:
                for turn in range(options.rounds):
                    theirs, ours = (checkout.solve(None, SETTINGS[setting]) for checkout in both)
                    if theirs[1:] != ours[1:]:
                        raise SystemExit(f"{name} with {setting}: the counters are {ours[1:]}, not {theirs[1:]}")
                    ratios[setting, turn].append(theirs[0] / ours[0])
            row(name, *(f"{ratios[setting, options.rounds - 1][-1]:.2f}" for setting in options.settings), width=7)
    print(f"\nGeometric mean over the instances: median (least-most) of {options.rounds} rounds")
    for setting in options.settings:
        row(setting, spread([geometric_mean(ratios[setting, turn]) for turn in range(options.rounds)]))


if __name__ == "__main__":
    main()
