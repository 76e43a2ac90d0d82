"""Hauto against the reference, and what it is for."""

import random
from itertools import combinations

import pytest

import solver
from tests.support.agreement import CHOICES, changed, followed
from tests.support.problems import Problem, colouring, counters, near_threshold, random_problem, spread, with_leaves

HAUTO = solver.Config(heuristic="Hauto")
GRAPH = colouring(0, 30, 5, 0.36)
PROBLEMS = {"different": GRAPH, "tables": spread(GRAPH, 6)}


@pytest.mark.parametrize("strong", CHOICES["strong"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_sweeps_under_each_consistency(kind, strong):
    log = followed(PROBLEMS[kind], changed(HAUTO, strong=strong, ordering="dom/ddeg")).heuristic.log
    assert log["declined", "arcs"] > 0


def latin_square(seed, order, values):
    """Each cell may take only some values."""
    chance = random.Random(seed)
    domains = [sorted(chance.sample(range(order), values)) for _ in range(order**2)]
    in_line = [(x, y) for x, y in combinations(range(order**2), 2) if x // order == y // order or (x - y) % order == 0]
    return Problem(domains, {(x, y): {(a, b) for a in domains[x] for b in domains[y] if a != b} for x, y in in_line})


@pytest.mark.parametrize(
    ("level", "problem"), [("globals", latin_square(15, 8, 4)), ("arcs", colouring(3, 26, 5, 0.44))]
)
def test_each_level_is_swept_refutes_and_is_declined(level, problem):
    log = followed(problem, changed(HAUTO, cliques=True, ordering="dom/ddeg")).heuristic.log
    assert all(log[event, level] for event in ("survived", "refuted", "declined")), log


@pytest.mark.parametrize("restarts", [False, True])
def test_the_sweep_of_the_root_ends_with_its_allowance(restarts):
    problem = with_leaves(near_threshold(28, 18, 7, 1), 2) if restarts else random_problem(1, 60, 3, 1, 0.995)
    assert followed(problem, changed(HAUTO, restarts=restarts)).heuristic.log["root cut short"] > 0


def test_it_is_ac_where_there_is_no_triangle():
    network = solver.generate("mycielski", order=4, colors=4)
    assert counters(solver.solve(network, HAUTO)) == counters(solver.solve(network, changed(HAUTO, heuristic="AC")))


def test_it_stays_weak_on_random_tables():
    outcome = solver.solve(solver.generate("model_rb", variables=35), changed(HAUTO, restarts=True))
    assert 0 < outcome.strong_revisions < outcome.revisions / 100


def test_it_refutes_a_tight_satellite_on_which_ac_thrashes():
    network = solver.generate("composed", variables=25, satellites=1, links=2, tightness=0.7)
    config = changed(HAUTO, ordering="dom/ddeg")
    outcome = solver.solve(network, config)
    assert (outcome.status, outcome.nodes) == ("UNSAT", 0)
    assert solver.solve(network, changed(config, heuristic="AC"), timeout=0.05).nodes > 0
