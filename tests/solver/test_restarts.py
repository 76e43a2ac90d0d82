"""Random searches that restart at once and often, so that nogoods and probing have work to do."""

import random
from collections import Counter

import pytest

import solver
from tests.support.agreement import followed, random_options, slow
from tests.support.problems import HEURISTICS, beside_a_variable, colouring, near_threshold

pytestmark = pytest.mark.usefixtures("eager_restarts")

KINDS = {
    "different": lambda seed: colouring(seed, 14, 4, 0.55),
    "tables": lambda seed: near_threshold(seed, 13, 6, 1),
    "wide": lambda seed: beside_a_variable(near_threshold(seed, 13, 6, 1), 65),
}
LEAST_SHARES = {"restarted": 0.6, "learnt": 0.4, "pruned by a nogood": 0.2, "probed": 0.4, "pruned by probing": 0.1}


def random_config(chance):
    mostly = {name: chance.random() < 0.85 for name in ("nogoods", "probing")}
    return solver.Config(
        heuristic=chance.choice(chance.choice([["AC"], ["AC", "Hauto"], HEURISTICS])),
        **{bound: chance.choice([0, 1, 5]) for bound in ("l1", "l2", "l3")},
        restarts=True,
        seed=chance.randrange(4),
        **random_options(chance) | mostly | {"cliques": chance.random() < 0.2},
    )


@pytest.mark.parametrize("draws", [40, *slow(150)])
@pytest.mark.parametrize("kind", KINDS)
def test_most_restart_and_many_learn_and_probe(kind, draws):
    chance, seen = random.Random(kind), Counter()
    for seed in range(draws):
        reference = followed(KINDS[kind](seed), random_config(chance))
        nogoods, probing = reference.nogoods, reference.probing
        counts = reference.counters["restart_count"], nogoods.learnt, nogoods.fired, probing.tested, probing.removed
        seen.update(event for event, count in zip(LEAST_SHARES, counts, strict=True) if count)
    assert all(seen[event] >= share * draws for event, share in LEAST_SHARES.items()), seen
