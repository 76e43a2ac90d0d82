"""The options beyond the paper. Choices are made on one half of the instances, and reported on the other.

python -m benchmarks.options choose|report|auto --instances DIR
"""

import argparse
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import solver
from benchmarks.common import heading, row, suite_instances
from solver.options import OPTIONS

_LIMIT_S = 1.0
_SHIFT_S = 0.01  # added to every time, so that instances of a millisecond do not decide
# In the order in which they are tried.
CHANGES: list[dict[str, Any]] = [
    {"cliques": True},
    {"nogoods": True},
    {"branching": "2-way"},
    *({"ordering": name} for name in list(OPTIONS["ordering"].choices)[1:]),
    {"last_conflict": 1},
    {"last_conflict": 2},
    {"restart_policy": "luby"},
    {"heuristic": "Hauto"},
    {"heuristic": "H1"},
]


class Case(NamedTuple):
    name: str
    group: str
    network: solver.Network


def halves(folder: Path) -> tuple[list[Case], list[Case]]:
    """The catalog and the generated instances of the built-in suites, dealt out alternately within each class."""
    instances = sorted([*suite_instances("full", folder), *suite_instances("quick", folder)], key=lambda i: i.class_)
    cases = [
        Case(i.name, {"model_rb": "frb", "frequency": "rlfap"}.get(i.class_, i.class_), i.network()) for i in instances
    ]
    return cases[0::2], cases[1::2]


def times(cases: list[Case], config: solver.Config) -> list[float]:
    """A timeout counts as twice the limit."""
    outcomes = [solver.solve(case.network, config, timeout=_LIMIT_S) for case in cases]
    return [2 * _LIMIT_S if outcome.status == "TIMEOUT" else outcome.cpu_s for outcome in outcomes]


def score(seconds: list[float]) -> float:
    return geometric_mean(time + _SHIFT_S for time in seconds)


def _spelled(change: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in change.items())


def choose(training: list[Case], _: list[Case]) -> None:
    heading("From AC with restarts, each change is kept if it gains 3% on the first half")
    config = solver.Config(heuristic="AC", restarts=True)
    best = score(times(training, config))
    row("start", f"{1000 * best:.1f} ms", first=26)
    for change in CHANGES:
        seconds = times(training, replace(config, **change))
        kept = score(seconds) < 0.97 * best
        row(
            _spelled(change),
            f"{1000 * score(seconds):.1f} ms",
            f"{seconds.count(2 * _LIMIT_S)} timeouts",
            "kept" * kept,
            first=26,
        )
        if kept:
            config, best = replace(config, **change), score(seconds)
    print(config)


def report(_: list[Case], held_out: list[Case]) -> None:
    heading(f"On the {len(held_out)} held-out instances, with restarts: one change at a time")
    row("", "speed-up", "wins ×1.25", "losses ×1.25", "timeouts", first=34)
    plain, strong = (solver.Config(heuristic=name, restarts=True) for name in ("AC", "maxRPC"))
    contests = [("AC", "preset=best", solver.Config.preset("best"))]
    contests += [("AC", _spelled(change), replace(plain, **change)) for change in CHANGES[:-2]]
    contests += [
        ("maxRPC", f"strong={name}", replace(strong, strong=name)) for name in list(OPTIONS["strong"].choices)[1:]
    ]
    bases = {"AC": times(held_out, plain), "maxRPC": times(held_out, strong)}
    for base, name, config in contests:
        seconds = times(held_out, config)
        gains = [(before + _SHIFT_S) / (after + _SHIFT_S) for before, after in zip(bases[base], seconds, strict=True)]
        tally = sum(gain >= 1.25 for gain in gains), sum(gain <= 0.8 for gain in gains)
        timeouts = f"{seconds.count(2 * _LIMIT_S)} ({bases[base].count(2 * _LIMIT_S)})"
        row(f"{name} vs {base}", f"{geometric_mean(gains):.2f}", *tally, timeouts, first=34)


def auto(training: list[Case], held_out: list[Case]) -> None:
    heading("Hauto's time over that of AC and of maxRPC: medians of 5 seeds with restarts, geometric mean by class")
    ratios = defaultdict(list)
    for case in training + held_out:
        by_seed = [
            [times([case], solver.Config(heuristic=h, restarts=True, seed=seed))[0] for h in ("Hauto", "AC", "maxRPC")]
            for seed in range(5)
        ]
        own, *others = (median(column) for column in zip(*by_seed, strict=True))
        for group in (case.group, "all"):
            ratios[group].append([own / other for other in others])
    row("", "instances", "over AC", "over maxRPC")
    for group, pairs in sorted(ratios.items()):
        row(group, len(pairs), *(f"{geometric_mean(column):.2f}" for column in zip(*pairs, strict=True)))


def main() -> None:
    parts = {part.__name__: part for part in (choose, report, auto)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--instances", type=Path, required=True)
    options = parser.parse_args()
    parts[options.part](*halves(options.instances))


if __name__ == "__main__":
    main()
