"""A comparison does not depend on how its instances are batched."""

import random

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import analysis
from tests.analysis.test_sweep import results


def side(rng):
    runs = [
        {
            "instance": f"i{number}",
            "instance_hash": f"{number}" + "changed" * (rng.random() < 0.02),
            "heuristic": heuristic,
            "seed": seed,
            "status": "ERROR" if number == 3 else rng.choice(["SAT"] * 12 + ["UNSAT", "TIMEOUT", "MEMOUT", "CRASHED"]),
            "wall_s": None if number == 3 else 1.0,
            "cpu_s": rng.uniform(1, 50),
            "timeout": rng.choice([30.0, 60.0]),
            "memory": rng.choice([100, 200]),
            "traced": rng.random() < 0.03,
            "nodes": rng.randrange(3),
            "statistics": {"rare": rng.randrange(1, 9), "mixed": 0.5} if number < 3 else {"mixed": rng.randrange(2)},
        }
        for number in range(12)
        for heuristic in ("AC", "H1")
        for seed in (0, 1)
    ]
    rows = results(*rng.sample(runs, 44))
    return pl.concat([rows[:10], rows[10:]], rechunk=False)


@pytest.mark.parametrize("metric", ["cpu_s", "nodes", "rare"])
@pytest.mark.parametrize("seed", range(3))
def test_batches_change_nothing(monkeypatch, seed, metric):
    rng = random.Random(seed)
    sides = side(rng), side(rng)
    whole = analysis.compare(*sides, metric=metric)
    monkeypatch.setattr("analysis._compare.matching._BATCH_ROWS", 16)
    batched = analysis.compare(*sides, metric=metric)
    assert batched.problems == whole.problems
    assert_frame_equal(batched.runs, whole.runs)
    for name, part in whole.parts.items():
        assert_frame_equal(batched.parts[name].data, part.data)
