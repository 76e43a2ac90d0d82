"""Search time against another checkout, alternating in one run. Every counter is checked while it times.

git worktree add ../before COMMIT; python -m benchmarks.against ../before --instances DIR --held-out DIR
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from benchmarks.common import heading, row, spread, suite_instances
from benchmarks.search import HELD_OUT
from harness._machine.cores import pinned

SETTINGS: dict[str, dict[str, Any]] = {
    **{name: {"heuristic": name} for name in ("AC", "maxRPC", "H1", "H4", "H12or", "H124or", "H12and")},
    "nogoods": {"heuristic": "AC", "restarts": True, "nogoods": True},
}
# Files of these families were kept out of all tuning. A run that does not end within the limit is left out.
HELD_OUT_FAMILIES = ("QueensKnights", "SuperTaillard", "Subisomorphism")
_HELD_OUT_LIMIT_S = 0.5
_SERVER = """
import json, sys, warnings, solver
warnings.simplefilter("ignore")
for line in sys.stdin:
    source, settings, timeout = json.loads(line)
    if source:
        network = solver.load(source[1], **source[2]) if source[0] else solver.generate(source[1], **source[2])
    outcome = solver.solve(network, solver.Config(**settings), timeout=timeout)
    result = [outcome.cpu_s, outcome.nodes, outcome.revisions, outcome.strong_revisions, outcome.wipeouts]
    print(json.dumps([] if outcome.status == "TIMEOUT" else result), flush=True)
"""


class Checkout:
    def __init__(self, folder: Path) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            [sys.executable, "-c", _SERVER], cwd=folder, stdin=pipe, stdout=pipe, text=True
        )

    def solve(self, source: Any, settings: dict[str, Any], timeout: float | None) -> list[float]:
        """Without a source, on the network of the last call. Empty after a timeout."""
        assert self._process.stdin and self._process.stdout
        print(json.dumps([source, settings, timeout]), file=self._process.stdin, flush=True)
        return list(json.loads(self._process.stdout.readline()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--instances", type=Path, help="the paper's instances; without them, only generated ones")
    parser.add_argument("--held-out", type=Path, help="a folder with files of " + ", ".join(HELD_OUT_FAMILIES))
    parser.add_argument("--settings", nargs="+", default=list(SETTINGS), choices=list(SETTINGS))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with pinned():
        both = Checkout(options.other), Checkout(Path(__file__).parents[1])
        for title, sources, timeout in _sets(options.instances, options.held_out):
            heading(f"{title}: the other checkout's search time over ours")
            compare(both, sources, options.settings, options.rounds, timeout)


def _sets(instances: Path | None, held_out: Path | None) -> Iterator[tuple[str, dict[str, Any], float | None]]:
    if instances:
        public = [one for one in suite_instances("table5", instances) if one.path]
        yield "Tables 2 to 4, used in tuning", {i.name: (True, i.path, {"colors": i.colors}) for i in public}, None
    generated = {f"{name} {place}": (False, name, keys) for place, (name, keys) in enumerate(HELD_OUT)}
    yield "Generated instances of the same classes, held out", generated, None
    if held_out:
        files = sorted(file.absolute() for file in held_out.iterdir() if file.name.startswith(HELD_OUT_FAMILIES))
        sources: dict[str, Any] = {file.name.partition(".")[0]: (True, str(file), {}) for file in files}
        yield "Other families, held out", sources, _HELD_OUT_LIMIT_S


def compare(
    both: Sequence[Checkout], sources: dict[str, Any], settings: list[str], rounds: int, timeout: float | None
) -> None:
    row("", *settings, first=28, width=7)
    ratios: defaultdict[str, list[list[float]]] = defaultdict(list)
    for name, source in sources.items():
        for checkout in both:
            checkout.solve(source, SETTINGS["AC"], timeout)
        cells = []
        for setting in settings:
            found = side_by_side(both, name, setting, rounds, timeout)
            cells.append(f"{median(found):.2f}" if found else "-")
            if found:
                ratios[setting].append(found)
        row(name, *cells, first=28, width=7)
    print(f"\nGeometric mean over the instances: median (least-most) of {rounds} rounds")
    for setting, rows in ratios.items():
        row(setting, spread([geometric_mean(turn) for turn in zip(*rows, strict=True)]), f"{len(rows)} instances")


def side_by_side(both: Sequence[Checkout], name: str, setting: str, rounds: int, timeout: float | None) -> list[float]:
    """The ratio of each round, or none after a timeout."""
    ratios = []
    for _ in range(rounds):
        theirs, ours = (checkout.solve(None, SETTINGS[setting], timeout) for checkout in both)
        if not (theirs and ours):
            return []
        if theirs[1:] != ours[1:]:
            raise SystemExit(f"{name} with {setting}: the counters are {ours[1:]}, not {theirs[1:]}")
        ratios.append(theirs[0] / ours[0])
    return ratios


if __name__ == "__main__":
    main()
