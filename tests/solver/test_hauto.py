"""Hauto against the reference, and what it is for."""

from collections import Counter

import pytest

import solver
from tests.support.agreement import CHOICES, changed, followed
from tests.support.problems import colouring, counters, near_threshold, random_problem, spread, with_leaves

HAUTO = solver.Config(heuristic="Hauto")
GRAPH = colouring(0, 30, 5, 0.36)
PROBLEMS = {"different": GRAPH, "tables": spread(GRAPH, 6), "wide": spread(colouring(0, 7, 6, 1), 70)}


@pytest.mark.parametrize("strong", CHOICES["strong"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_sweeps_under_each_consistency(kind, strong):
    log = followed(PROBLEMS[kind], changed(HAUTO, strong=strong, ordering="dom/ddeg")).heuristic.log
    assert log["declined", "arcs"] > 0


def test_each_level_is_swept_refutes_and_is_declined():
    log = Counter()
    for seed, branching in enumerate(2 * CHOICES["branching"]):
        config = changed(HAUTO, cliques=True, restarts=seed > 1, branching=branching, ordering="dom/ddeg")
        log += followed(colouring(seed, 32, 6, 0.47), config).heuristic.log
    assert all(log[event, level] for event in ("survived", "refuted", "declined") for level in ("larger", "arcs")), log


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
