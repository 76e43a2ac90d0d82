"""Random models of every kind of stated constraint: the search counts what enumeration does."""

import random

import pytest

import solver
from solver._model.constraints import Constraint
from tests.support.agreement import CHOICES, random_options, slow
from tests.support.models import ALL_KINDS, deep_model, mixed_model, named_model
from tests.support.problems import HEURISTICS
from tests.support.thresholds import flatten_as_if_large, search_as_if_wide

LEVELS = [solver.Config(heuristic=name) for name in ("AC", "maxRPC", "H12or")]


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


@pytest.mark.parametrize("seeds", [range(25), *slow(range(25, 150))], ids=["few", "many"])
@pytest.mark.parametrize("kind", ALL_KINDS)
def test_one_constraint(kind, seeds):
    assert_counted((named_model(kind, seed) for seed in seeds), LEVELS)


@pytest.mark.parametrize("seeds", [range(150, 175), *slow(range(175, 300))], ids=["few", "many"])
@pytest.mark.parametrize("kind", ALL_KINDS)
def test_one_constraint_as_if_its_domains_were_wide(kind, seeds, monkeypatch):
    flatten_as_if_large(monkeypatch)
    search_as_if_wide(monkeypatch)
    assert_counted((named_model(kind, seed) for seed in seeds), LEVELS[:2])


def test_several_constraints():
    assert_counted(map(mixed_model, range(100)), LEVELS)


@pytest.mark.usefixtures("eager_restarts")
@pytest.mark.parametrize("is_wide", [False, True])
@pytest.mark.parametrize(("strong", "deep_models"), [("NSAC", 2), *slow(*((one, 12) for one in CHOICES["strong"]))])
def test_further_options(strong, deep_models, is_wide, monkeypatch):
    if is_wide:
        flatten_as_if_large(monkeypatch)
        search_as_if_wide(monkeypatch)
    chance = random.Random(f"{strong} {is_wide}")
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
