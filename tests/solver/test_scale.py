"""The paths for many variables and for wide, ordered or sparse relations, against the reference."""

import random
from dataclasses import replace
from itertools import combinations, product

import pytest

import solver
from solver._engine.core import tournament
from solver._engine.inputs import row_summaries
from solver._engine.inputs.prepare import prepare
from solver._engine.inputs.row_summaries import NO_SUMMARY
from tests.support.agreement import CHOICES, agrees, slow
from tests.support.problems import Problem, colouring, counters, near_threshold


def scattered(problem, variables):
    """The same problem among so many variables, of which the new ones are in a chain of ≠ or on their own."""
    places = random.Random(variables).sample(range(variables), len(problem.domains))
    domains = [list(range(3 + x % 2)) for x in range(variables)]
    for x, domain in zip(places, problem.domains, strict=True):
        domains[x] = domain
    allowed = {(places[x], places[y]): pairs for (x, y), pairs in problem.allowed.items()}
    for x in set(range(0, variables - 1, 3)) - {place - back for place in places for back in (0, 1)}:
        allowed[x, x + 1] = {(a, b) for a, b in product(domains[x], domains[x + 1]) if a != b}
    return Problem(domains, allowed)


@pytest.mark.parametrize("seed", [0, 3])
@pytest.mark.parametrize("ordering", CHOICES["ordering"])
@pytest.mark.parametrize(
    "problem", [colouring(225, 20, 4, 0.35), *slow(near_threshold(30, 16, 8, 1))], ids=["different", "tables"]
)
def test_a_tournament_chooses_as_the_reference_does(monkeypatch, problem, ordering, seed):
    monkeypatch.setattr(tournament, "MOST_SCANNED", 0)
    config = solver.Config(ordering=ordering, restarts=True, seed=seed)
    assert agrees(scattered(problem, 100), config).restart_count > 0


@pytest.mark.parametrize("seed", [0, 3])
@pytest.mark.parametrize("variables", [5, 63, 64, 959, 960, 1024, 1025, 2500])
def test_a_tournament_of_any_height_chooses_as_a_scan_does(monkeypatch, variables, seed):
    network = solver.generate("random_graph", vertices=variables, edges=variables, colors=4, seed=1)
    outcomes = []
    for most in (0, variables):
        monkeypatch.setattr(tournament, "MOST_SCANNED", most)
        outcome = solver.solve(network, solver.Config(seed=seed))
        outcomes.append((counters(outcome), outcome.solution))
    assert outcomes[0] == outcomes[1]
    assert outcomes[0][0]["nodes"] >= variables


RELATIONS = {
    "apart": lambda d, e: lambda a, b: a + d <= b or b + e <= a,
    "before": lambda d, e: lambda a, b: a + d <= b,
    "mirrored": lambda d, e: lambda a, b: not 3 * d <= a + b <= 3 * d + e,
    "near": lambda d, e: lambda a, b: d <= abs(a - b) <= 2 * (d + e),
    "stepped": lambda d, e: lambda a, b: abs(a - b) in (d, d + 1, d + e),
}
ORDERED = [*["apart"] * 8, "before", "mirrored"]
MIXED = [*ORDERED, *["near", "stepped"] * 2]


def schedule(seed, kinds, variables, values):
    """A complete network that is about full. Its domains have holes, and differ in their number of words."""
    chance, room = random.Random(seed), values // (variables - 1)
    sizes = [values, *(chance.choice([values, values // 2, 20]) for _ in range(variables - 1))]
    domains = [sorted(chance.sample(range(values + 10), size)) for size in sizes]
    allowed = {}
    for x, y in combinations(range(variables), 2):
        holds = RELATIONS[chance.choice(kinds)](*(chance.randint(room, 3 * room // 2) for _ in "de"))
        allowed[x, y] = {(a, b) for a, b in product(domains[x], domains[y]) if holds(a, b)}
    return Problem(domains, allowed)


def summarized(network, field):
    return prepare(network).block.arrays[field] != NO_SUMMARY


STRENGTHS = {
    "AC": solver.Config(heuristic="AC"),
    "maxRPC": solver.Config(heuristic="maxRPC"),
    "H24or": solver.Config(heuristic="H24or", l2=1),
    "rRPC": solver.Config(heuristic="maxRPC", strong="rRPC"),
    "2-way": solver.Config(heuristic="maxRPC", strong="full-maxRPC", branching="2-way"),
}


@pytest.mark.parametrize("strength", STRENGTHS)
@pytest.mark.parametrize(("seed", "variables", "values"), [(3, 6, 65), *slow((5, 6, 65), (6, 5, 128))])
def test_ordered_relations(seed, variables, values, strength):
    problem = schedule(seed, ORDERED, variables, values)
    assert summarized(problem.network(), "gaps_at").all()
    assert agrees(problem, STRENGTHS[strength]).wipeouts > 0


@pytest.mark.parametrize("strength", ["AC", "maxRPC", "rRPC"])
def test_ordered_relations_among_others(strength):
    problem = schedule(14, MIXED, 5, 130)
    assert set(summarized(problem.network(), "gaps_at")) == {True, False}
    assert agrees(problem, STRENGTHS[strength]).wipeouts > 0


@pytest.mark.parametrize("branching", CHOICES["branching"])
def test_outlined_relations(branching):
    values = range(330)
    allowed = {
        pair: {(a, b) for a, b in product(values, values) if 0 <= abs(a - b) - apart < 3}
        for pair, apart in zip(combinations(range(3), 2), (130, 137, 150), strict=True)
    }
    problem = Problem([list(values)] * 3, allowed)
    assert summarized(problem.network(), "outlines_at").all()
    assert agrees(problem, solver.Config(heuristic="AC", branching=branching)).wipeouts > 100


def with_and_without_summaries(monkeypatch, network, configs):
    outcomes = [solver.solve(network, config) for config in configs]
    with monkeypatch.context() as patch:
        for summary in ("_gaps", "_outlines"):
            patch.setattr(row_summaries, summary, lambda *_: None)
        plain = replace(network, _prepared={})
        for config, outcome in zip(configs, outcomes, strict=True):
            expected = solver.solve(plain, config)
            assert (counters(outcome), outcome.solution) == (counters(expected), expected.solution)
    return sum(outcome.wipeouts for outcome in outcomes)


@pytest.mark.parametrize(("kinds", "values"), [(ORDERED, 70), *slow((ORDERED, 192), (MIXED, 260))])
def test_summaries_change_no_search(monkeypatch, kinds, values):
    networks = (schedule(seed, kinds, 5, values).network() for seed in range(12))
    assert sum(with_and_without_summaries(monkeypatch, one, list(STRENGTHS.values())) for one in networks) > 1000


@pytest.mark.usefixtures("optimised")
def test_outlines_whose_stretches_are_several_words(monkeypatch):
    builder = solver.NetworkBuilder()
    for x in range(3):
        builder.variable(f"x{x}", range(4300))
    for (x, y), apart in zip(combinations(range(3), 2), (1400, 1470, 1530), strict=True):
        builder.require(f"le(dist(dist(x{x},x{y}),{apart}),40)")
    network = builder.build()
    assert summarized(network, "outlines_at").all()
    assert with_and_without_summaries(monkeypatch, network, [solver.Config(heuristic="AC", branching="2-way")]) > 100


@pytest.mark.parametrize("flaw", [(0, 69), (69, 0), (20, 20), (64, 63)])
def test_one_pair_out_of_place_makes_a_relation_unordered(flaw):
    apart = {(a, b) for a, b in product(range(70), repeat=2) if abs(a - b) > 3}
    network = Problem([list(range(70))] * 3, {(0, 1): apart, (1, 2): apart ^ {flaw}}).network()
    assert summarized(network, "gaps_at").tolist() == [True, True, False, False]
