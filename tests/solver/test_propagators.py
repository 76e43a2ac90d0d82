"""The fixpoint of each propagator, at both levels, against the reference."""

import random
from dataclasses import replace
from itertools import product
from math import prod

import pytest

import solver
from solver._network.kinds import KINDS
from tests.support.flat_problems import MAKERS, network_of, problem
from tests.support.problems import Problem, near_threshold
from tests.support.reference.filters import ADDED_BY_STRONG, closure, pairwise_closure
from tests.support.reference.flat_meanings import holds
from tests.support.root import at_the_root

SEEDS = [range(60), pytest.param(range(60, 500), marks=pytest.mark.slow)]


def fixpoint(domains, constraints, heuristic):
    return at_the_root(network_of(domains, constraints), solver.Config(heuristic=heuristic))


def within(smaller, larger):
    return smaller is None or (larger is not None and all(map(set.issubset, smaller, larger)))


def test_every_kind_is_tested():
    assert {*MAKERS, "pair"} == set(KINDS)


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
@pytest.mark.parametrize("kind", MAKERS)
def test_each_level_is_its_definition(kind, seeds):
    pruned = gained = 0
    for seed in seeds:
        domains, constraints = problem(kind, seed)
        weak, strong = (closure(constraints, domains, is_strong=level) for level in (False, True))
        assert fixpoint(domains, constraints, "AC") == weak, seed
        if kind != "table":
            assert fixpoint(domains, constraints, "maxRPC") == strong, seed
        pruned, gained = pruned + (weak not in (None, list(map(set, domains)))), gained + (strong != weak)
    assert pruned > len(seeds) // 12
    assert bool(gained) == (kind in ADDED_BY_STRONG)


def test_the_strong_level_of_tables_lies_between_gac_and_pairwise_consistency():
    gained = 0
    for seed in range(80):
        domains, constraints = problem("table", seed)
        found, weakest = fixpoint(domains, constraints, "maxRPC"), closure(constraints, domains, is_strong=False)
        assert within(pairwise_closure(constraints, domains), found), seed
        assert within(found, weakest), seed
        gained += found != weakest
    assert gained


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 100), marks=pytest.mark.slow)], ids=["few", "many"])
@pytest.mark.parametrize("kind", MAKERS)
def test_propagators_recover_from_backtracking(kind, seeds):
    for domains, constraints in (problem(kind, seed) for seed in seeds):
        if prod(map(len, domains)) <= 50 * seeds.stop**1.5:
            count = sum(all(holds(c, [row[x] for x in c.scope]) for c in constraints) for row in product(*domains))
            for heuristic in ("AC", "maxRPC", "H12or"):
                config = solver.Config(heuristic=heuristic, l1=2, l2=1)
                assert solver.solve(network_of(domains, constraints), config, count=True).solutions == count, domains


@pytest.mark.parametrize("sizes", [(70, 12, 130), (200, 100, 40)])
def test_wide_pairs_in_a_mixed_network_are_arc_consistent(sizes):
    for seed in range(4):
        chance = random.Random(seed)
        domains = [sorted(chance.sample(range(size + seed), size)) for size in sizes]
        cells = {(x, y): list(product(domains[x], domains[y])) for x, y in ((0, 1), (1, 2), (2, 0))}
        tight = Problem(domains, {pair: set(chance.sample(one, 4 * max(sizes))) for pair, one in cells.items()})
        binary, config = tight.network(), solver.Config(heuristic="AC")
        mixed = replace(binary, _is_mixed=True, _prepared={})
        assert at_the_root(mixed, config) == at_the_root(binary, config) != list(map(set, domains))
        assert solver.solve(mixed, config, count=True).solutions == tight.count()


@pytest.mark.parametrize("strong", ["light-maxRPC", "NSAC"])
def test_arcs_in_a_mixed_network_have_the_strong_level_of_a_binary_one(strong):
    gained = 0
    for seed in range(12):
        binary, config = near_threshold(seed, 7, 5, 1).network(), solver.Config(heuristic="maxRPC", strong=strong)
        found = at_the_root(replace(binary, _is_mixed=True, _prepared={}), config)
        assert found == at_the_root(binary, config)
        gained += found != at_the_root(binary, solver.Config(heuristic="AC"))
    assert gained
