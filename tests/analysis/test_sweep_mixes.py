"""Any mix of varying parameters and tags gives sweeps."""

import itertools
import random

import pytest

import analysis
from analysis._results.keys import has_values
from analysis._results.runs import labelled
from analysis._tables.catalog import TABLES, Options, for_each_group
from tests.analysis.test_sweep import results

READS = {"AC": [], "H1": ["l1"], "H2": ["l2"], "H4": ["l3", "p"], "H12or": ["l1", "l2"], "H124or": ["l1", "l2", "p"]}
SETTINGS = {
    "l": [1, 9, 100],
    "l2": [1, 5],
    "p": [0.0, 0.5],
    "last_conflict": [None, 2],
    "nogoods": [None, True],
    "restarts": [False, True],
    "preset": [None, "mine"],
    "identity": [None, "aa", "bb"],
    "options": [None, {"value_ordering": "g"}],
    "parameters": [None, {"f.a": 1}, {"f.a": 2, "f.b": 1}],
}


def campaign(rng):
    varied = rng.sample(sorted(SETTINGS), rng.randint(1, 3))
    tags = rng.sample(["variables", "tightness", "p"], rng.randint(0, 2))
    runs = []
    for heuristic in rng.sample(sorted(READS), rng.randint(1, 3)):
        for values in itertools.product(*(SETTINGS[name] for name in varied)):
            chosen = dict(zip(varied, values, strict=True))
            numbers = dict.fromkeys(("l1", "l2", "l3"), chosen.pop("l", 100)) | {"p": 0.1}
            numbers |= {name: chosen.pop(name) for name in ("l2", "p") if name in chosen}
            chosen |= {name: numbers[name] for name in READS[heuristic]} | {"heuristic": heuristic}
            runs += [
                chosen | {"instance": str(sizes), "tags": dict(zip(tags, sizes, strict=True)), "cpu_s": rng.random()}
                for sizes in itertools.product((8, 10), repeat=len(tags))
            ]
    return results(*rng.sample(runs, rng.choice([len(runs), len(runs) // 2 + 1])))


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_gives_tables(seed):
    rows = labelled(campaign(random.Random(seed)))
    TABLES["sweep"](rows, Options())
    for_each_group("sweep", rows, Options(), ["heuristic"])
    for key in ("l", "l1", "l2", "p", "last_conflict", "nogoods", "value_ordering", "a", "tightness"):
        if has_values(rows, key):
            data, shown = analysis.sweep(rows, key)
            assert shown
            assert not data.select(key, "restarts", "config").is_duplicated().any()
