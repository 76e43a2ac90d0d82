"""Random models of every kind of stated constraint: the search counts what enumeration does."""

import random

import pytest

import solver
from solver._model.constraints import Constraint
from tests.support.agreement import CHOICES, random_options, slow
from tests.support.models import ALL_KINDS, KINDS, deep_model, mixed_model, model_of
from tests.support.problems import HEURISTICS

LEVELS = [solver.Config(heuristic=name) for name in ("AC", "maxRPC", "H12or")]
# Sizes at which flattening takes another way, and values that make small models take it.
THRESHOLDS = {
    "automata._DEEPEST": 1,
    "comparing._MOST_TERMS_PAIRED": 1,
    "comparing._MOST_TUPLES_NUMBERED": 1,
    "counting._MOST_VALUES_TESTED": 0,
    "extension._EXPANDED": 8,
    "intension._PAIR": 1,
    "intension._SMALL": 4,
    "intension._TINY": 1,
    "linear._NARROW": 0,
    "logic._LONGEST_TABLE": 3,
    "scheduling._MOST_TIMED_TESTS": 0,
    "tables._FEW": 1,
    "terms._EXACT": 1,
}


def assert_counted(models, configs):
    """The search checks each solution itself, so an equal count means the same solutions."""
    counts = []
    for model in models:
        network, expected = model.network(), model.solutions()
        for config in configs:
            outcome = solver.solve(network, config, count=True)
            assert outcome.solutions == len(expected), f"{model} under {config}"
            assert outcome.solution in (expected or [None]), f"{model} under {config}"
        counts.append(len(expected))
    assert len(set(counts)) > 3, "the models are too much alike to show anything"


def test_every_kind_has_models():
    assert set(ALL_KINDS) >= {kind.__name__ for kind in Constraint.__subclasses__()}


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_one_constraint(kind):
    assert_counted((model_of(kind, seed) for seed in range(50)), LEVELS)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_one_constraint_flattened_as_a_large_one_would_be(kind, monkeypatch):
    for name, value in THRESHOLDS.items():
        monkeypatch.setattr(f"solver._flatten.{name}", value)
    assert_counted((model_of(kind, seed) for seed in range(50, 80)), LEVELS)


def test_several_constraints():
    assert_counted(map(mixed_model, range(100)), LEVELS)


@pytest.mark.usefixtures("eager_restarts")
@pytest.mark.parametrize(("strong", "deep_models"), [("NSAC", 2), *slow(*((one, 12) for one in CHOICES["strong"]))])
def test_further_options(strong, deep_models):
    chance = random.Random(strong)
    options = random_options(chance) | {"strong": strong}
    config = solver.Config(heuristic=chance.choice(HEURISTICS[1:]), l1=2, l2=1, l3=2, restarts=True, seed=7, **options)
    models = [mixed_model(f"{strong} {seed}") for seed in range(30)]
    assert_counted(models, [config])
    restarts = 0
    for seed in range(deep_models):
        network = deep_model(f"{strong} {seed}").network()
        counts = {solver.solve(network, one, count=True).solutions for one in (config, *LEVELS)}
        outcome = solver.solve(network, config)
        assert len(counts) == 1, (seed, config)
        assert outcome.status == "SAT", (seed, config)
        restarts += outcome.restart_count
    assert restarts
