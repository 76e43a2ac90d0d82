"""The kernel against the plain transcription of the search, and against enumeration."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver._engine.consistencies import find_triangles, joint_tables, max_rpc_lanes
from tests.support.agreement import agrees, configs, seeds, slow
from tests.support.problems import HEURISTICS, Problem, near_threshold, random_problem, with_hubs, with_matchings


@pytest.mark.usefixtures("eager_restarts")
@settings(max_examples=150)
@given(seeds, st.integers(1, 16), st.integers(1, 8), st.sampled_from([0.5, 0.9, 1]), configs)
def test_counters_on_small_networks(seed, variables, values, density, config):
    agrees(near_threshold(seed, variables, values, density, solutions=10), config)


@pytest.mark.usefixtures("eager_restarts")
@settings(max_examples=120)
@given(seeds, st.integers(2, 18), st.integers(2, 5), st.sampled_from([0.3, 0.5, 0.7]), configs)
def test_counters_when_every_relation_is_not_equal(seed, variables, values, density, config):
    agrees(random_problem(seed, variables, values, density, None), config)


@pytest.mark.parametrize("values", [1, 16, 17, 32, 33, 64, 65, *slow(24, 25, 48, 49, 63, 130)])
@pytest.mark.usefixtures("eager_restarts")
@settings(max_examples=8)
@given(seed=seeds, config=configs)
def test_counters_and_counts_at_the_edges_of_words(values, seed, config):
    problem = near_threshold(seed, 6, values, density=1, solutions=3)
    agrees(problem, config)
    assert solver.solve(problem.network(), config, count=True).solutions == problem.count()


@pytest.mark.parametrize("heuristic", [*HEURISTICS[:3], *slow(*HEURISTICS[3:])])
def test_every_heuristic_through_a_restart(heuristic):
    config = solver.Config(heuristic=heuristic, l1=7, l2=1, l3=3, p=0.2, restarts=True, seed=len(heuristic) % 2)
    assert agrees(near_threshold(30, 16, 8, density=1), config).restart_count >= 1


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H124or", "H13and"])
@pytest.mark.parametrize("looseness", [None, 0.8])
def test_variables_with_more_than_64_neighbours(heuristic, looseness):
    assert agrees(with_hubs(looseness), solver.Config(heuristic=heuristic, l1=3, l2=1, l3=2)).revisions > 100


@pytest.mark.parametrize("values", [40, 70, *slow(200)])
@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H24or"])
def test_loose_ordered_relations(values, heuristic):
    cells = [(a, b) for a in range(values) for b in range(values)]
    apart = {(a, b) for a, b in cells if abs(a - b) > values // 3}
    problem = Problem([list(range(values))] * 4, {(x, y): apart for x in range(4) for y in range(x)})
    assert agrees(problem, solver.Config(heuristic=heuristic)).status == "UNSAT"


@pytest.mark.parametrize("values", [5, 70])
def test_without_a_table_of_triangles(monkeypatch, values):
    monkeypatch.setattr(find_triangles, "MOST_LISTED", 0)
    problem = near_threshold(1, 20 if values == 5 else 7, values, density=0.9)
    assert agrees(problem, solver.Config(heuristic="maxRPC")).wipeouts > 0


@pytest.mark.parametrize("values", [5, 20, 40])
def test_with_too_many_triangles_for_lanes(monkeypatch, values):
    monkeypatch.setattr(max_rpc_lanes, "MOST_ENTRIES", 0)
    problem = near_threshold(1, 20 if values == 5 else 7, values, density=0.9)
    assert agrees(problem, solver.Config(heuristic="maxRPC")).wipeouts > 0


@pytest.mark.parametrize("values", [16, 24, 32, 48, *slow(64)])
@pytest.mark.parametrize("most_joint_rows", [joint_tables.MOST_JOINT_ROWS, 0])
def test_arcs_where_each_value_has_one_support(monkeypatch, values, most_joint_rows):
    monkeypatch.setattr(joint_tables, "MOST_JOINT_ROWS", most_joint_rows)
    problems = [with_matchings(near_threshold(seed, 8, values, 1, values**2), seed) for seed in range(3)]
    for heuristic in ("maxRPC", "H12or"):
        assert sum(agrees(problem, solver.Config(heuristic=heuristic)).wipeouts for problem in problems) > 0


@pytest.mark.usefixtures("eager_restarts")
@settings(max_examples=120)
@given(seeds, st.integers(1, 8), st.integers(1, 4), st.sampled_from([None, 0.6, 0.85]), configs)
def test_solution_counts(seed, variables, values, looseness, config):
    problem = random_problem(seed, variables, values, 0.5, looseness)
    outcome = solver.solve(problem.network(), config, count=True)
    assert (outcome.solutions, outcome.status) == (problem.count(), "SAT" if problem.count() else "UNSAT")


def test_a_network_without_variables_has_one_solution():
    outcome = solver.solve(solver.NetworkBuilder().build(), count=True)
    assert (outcome.status, outcome.solution, outcome.solutions, outcome.nodes) == ("SAT", {}, 1, 0)


def test_counting_goes_on_past_a_full_buffer():
    assert solver.solve(Problem([range(10)] * 5, {}).network(), count=True).solutions == 10**5
