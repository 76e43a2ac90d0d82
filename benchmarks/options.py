"""The options beyond the paper, and Hauto, measured by campaigns of the harness.

python -m benchmarks.options options|hauto|all_different --instances DIR [--out DIR]

With --out, the results are kept, and a second call only reads them.
"""

import argparse
import json
import subprocess
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars as pl

import analysis
from analysis._statistics.sign_flips import geometric_ratio
from benchmarks.common import HARNESS, heading, row, workspace

Settings = dict[str, Any]
_SUITES = Path(__file__).parents[1] / "suites"
_SHIFT_S = 0.01  # added to every time, so that instances of a millisecond do not decide
_BASE = {"heuristics": "AC", "restarts": True, "seeds": [1, 2, 3, 4, 5]}
_CHANGES: dict[str, Settings] = {
    "other seeds": {"seeds": [6, 7, 8, 9, 10]},
    "best": {"nogoods": True, "cliques": True, "probing": True, "restart_policy": "progress"},
    "cliques": {"cliques": True},
    "nogoods": {"nogoods": True},
    "probing": {"probing": True},
    "progress": {"restart_policy": "progress"},
    "luby": {"restart_policy": "luby"},
    "luby, nogoods": {"restart_policy": "luby", "nogoods": True},
    "no restarts": {"restarts": False},
    "2-way": {"branching": "2-way"},
    **{name: {"ordering": name} for name in ("CHS", "ca.cd", "deletions", "dom/ddeg")},
    **{f"last_conflict {size}": {"last_conflict": size} for size in (1, 2)},
    **{name: {"heuristics": "maxRPC", "strong": name} for name in ("light-maxRPC", "rRPC", "full-maxRPC", "NSAC")},
}
_LEVELS = ("AC", "maxRPC", "Hauto")
_ORDERINGS: dict[str, Settings] = {"dom/wdeg, restarts": {"restarts": True}, "dom/ddeg": {"ordering": "dom/ddeg"}}
_QUASIGROUPS: list[Settings] = [
    {"generator": "qwh", "order": 20, "holes": 166, "seed": [11, 12]},
    {"generator": "qcp", "order": 15, "holes": 120, "seed": [11, 12]},
]
# New instances of the generated families that Hauto was tuned on.
_RELATIVES: list[Settings] = [
    *_QUASIGROUPS,
    {"generator": "frequency", "links": 100, "separation": 6, "seed": [11, 12]},
    {"generator": "random_graph", "vertices": 80, "edges": 560, "colors": 5, "seed": [11, 12]},
    {"generator": "model_rb", "variables": 35, "seed": [11, 12]},
    {"generator": "geometric", "seed": [11, 12]},
    {"generator": "composed", "variables": 50, "satellites": 1, "links": 2, "tightness": 0.7, "seed": [11, 12]},
]


def _instances(suite: str, *classes: str) -> list[Settings]:
    listed = tomllib.loads((_SUITES / f"{suite}.toml").read_text())["instances"]
    return [one for one in listed if not classes or one.get("class") in classes]


def _solvable_unseen() -> list[Settings]:
    return [one for one in _instances("unseen") if one.get("class") != "Subisomorphism"]


class Campaigns:
    def __init__(self, instances: Path, out: Path) -> None:
        self._instances, self._out = instances, out

    def times(self, name: str, instances: list[Settings], grids: dict[str, Settings], limit: float) -> pl.DataFrame:
        """A row for each instance that some run solves, and a column for each grid: its geometric mean over the seeds.

        A timeout counts as twice the limit.
        """
        lines = [f"timeout = {limit}"]
        for table, entries in (("grids", grids.values()), ("instances", instances)):
            for entry in entries:
                lines += [f"[[{table}]]", *(f"{key} = {json.dumps(value)}" for key, value in entry.items())]
        self._out.mkdir(parents=True, exist_ok=True)
        (suite := self._out / f"{name}.toml").write_text("\n".join(lines))
        command = [HARNESS, "local", str(suite), f"--instances={self._instances}", f"--out={self._out / name}"]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        runs, solved = analysis.load_results(self._out / name), pl.col("status").is_in(["SAT", "UNSAT"])
        time = (pl.when(solved).then("cpu_s").otherwise(2 * limit) + _SHIFT_S).log()
        return (
            runs.group_by("class", "instance")
            .agg(
                pl.col("status").filter(solved).first(),
                *(time.filter(_made_by(grid, runs)).mean().exp().alias(label) for label, grid in grids.items()),
            )
            .drop_nulls("status")
        )


def _made_by(grid: Settings, runs: pl.DataFrame) -> pl.Expr:
    """A column of an option is null at the paper's choice."""
    paper = {"strong": "light-maxRPC"}
    options = {"strong", "ordering", "last_conflict", "branching", "restart_policy", "nogoods", "cliques", "probing"}
    return pl.all_horizontal(
        pl.col("heuristic") == grid["heuristics"],
        pl.col("restarts") == grid.get("restarts", False),
        pl.col("seed").is_in(grid["seeds"]),
        *(
            pl.col(name).eq_missing(None if grid.get(name) == paper.get(name) else grid.get(name))
            for name in options.intersection(runs.columns)
        ),
    )


def _with_interval(ratios: pl.Series) -> str:
    mean, low, high, *_ = geometric_ratio(ratios.to_numpy())
    return f"{mean:.2f}" + (f" ({low:.2f}-{high:.2f})" if low else "")


def options(campaigns: Campaigns) -> None:
    grids = {"base": _BASE} | {label: _BASE | change for label, change in _CHANGES.items()}
    times = campaigns.times("options", _solvable_unseen(), grids, limit=1)
    parts = {
        f"{value} ({len(part)})": part
        for key in ("status", "class")
        for (value,), part in sorted(times.partition_by(key, as_dict=True).items())
    }
    heading("Speed-up over AC with restarts on unseen families, with 95% intervals")
    row("", *parts, first=16, width=17)
    for label in _CHANGES:
        row(label, *(_with_interval(part["base"] / part[label]) for part in parts.values()), first=16, width=17)


def _levels(campaigns: Campaigns, name: str, instances: list[Settings], limit: float, **settings: Any) -> None:
    grids = {
        f"{level}, {ordering}": {"heuristics": level, "seeds": [1, 2, 3], **change, **settings}
        for ordering, change in _ORDERINGS.items()
        for level in _LEVELS
    }
    times = campaigns.times(name, instances, grids, limit)
    heading(f"{name}: Hauto's time over the other's, with 95% intervals")
    row("", "instances", "AC", "always strong", "the better", width=17)
    for ordering in _ORDERINGS:
        columns = [f"{level}, {ordering}" for level in _LEVELS]
        solved = times.filter(pl.min_horizontal(columns) < 2 * limit)
        weak, strong, auto = solved[columns]
        ratios = auto / weak, auto / strong, auto / solved[columns[:2]].min_horizontal()
        row(ordering, len(solved), *map(_with_interval, ratios), width=17)


def hauto(campaigns: Campaigns) -> None:
    _levels(campaigns, "unseen", _solvable_unseen(), 2)
    _levels(campaigns, "tuned", [*_instances("competition", "composed", "ehi"), *_RELATIVES], 2)


def all_different(campaigns: Campaigns) -> None:
    larger: list[Settings] = [{"generator": "qwh", "order": 30, "holes": 330, "seed": [11, 12, 13]}]
    with_cliques = [one for one in _instances("unseen") if one.get("generator") in ("langford", "knights_tour")]
    _levels(campaigns, "cliques", [*_QUASIGROUPS, *larger, *with_cliques], 2, cliques=True)


def main() -> None:
    parts: dict[str, Callable[[Campaigns], None]] = {part.__name__: part for part in (options, hauto, all_different)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--instances", type=Path, required=True, help="as filled by `harness fetch`")
    parser.add_argument("--out", type=Path)
    given = parser.parse_args()
    with workspace() as folder:
        parts[given.part](Campaigns(given.instances, given.out or folder))


if __name__ == "__main__":
    main()
