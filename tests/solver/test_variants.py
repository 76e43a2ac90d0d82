"""The optimised variants, which users get, against the reference. Other tests run the checked one in their place."""

import random
from functools import cache
from itertools import product

import pytest

import solver
from solver._compiler import target
from solver._compiler.language import Vectors
from solver._engine.inputs.shapes import Shape, shape_of
from solver._network.cliques import with_cliques
from tests.support import flat_problems
from tests.support.agreement import agrees, changed, random_options, slow
from tests.support.models import deep_model
from tests.support.problems import beside_a_variable, colouring, counters, near_threshold, tightened, with_matchings

GRAPH = colouring(225, 20, 4, 0.35)
VALUES = {Shape.LANES_16: 9, Shape.LANES_32: 20, Shape.LANES_64: 40, Shape.WIDE: 70}
HEURISTICS = ("AC", "maxRPC", "H124or", "Hauto")  # one for each technique
QUICK = {("DIFFERENT", "best"), ("LANES_16", "H124or"), ("LANES_64", "maxRPC"), ("WIDE", "AC"), ("LANES_32", "AC+")}


@cache
def problems(shape):
    """The first has cliques."""
    if shape == Shape.DIFFERENT:
        return [GRAPH]
    return [
        beside_a_variable(tightened(GRAPH, 1), VALUES[shape]),
        near_threshold(2, max(6, 110 // VALUES[shape]), VALUES[shape], 1, 3),
    ]


def configs(search):
    """A heuristic alone has the paper's variant. With a + it has the switched one, and with ++ cliques as well."""
    if search == "best":
        return [solver.Config.preset("best")]
    paper, chance = solver.Config(heuristic=search.rstrip("+"), l1=3, l2=1, restarts=True), random.Random(search)
    if not search.endswith("+"):
        return [paper, changed(paper, restarts=False, seed=1)]
    fixed = [{"branching": "2-way"}, {"last_conflict": 2}, {"ordering": "CHS"}]
    return [changed(paper, **random_options(chance) | {"cliques": search.endswith("++")} | one) for one in fixed]


def cases():
    searches = ["best", *HEURISTICS, *(f"{heuristic}+" for heuristic in HEURISTICS)]
    further = [(shape, f"{HEURISTICS[shape % 4]}++") for shape in Shape]
    for shape, search in [*product(Shape, searches), *further]:
        marks = () if (shape.name, search) in QUICK else pytest.mark.slow
        yield pytest.param(shape, search, marks=marks, id=f"{shape.name}-{search}")


@pytest.mark.usefixtures("optimised")
@pytest.mark.parametrize(("shape", "search"), list(cases()))
def test_against_the_reference(shape, search):
    assert with_cliques(problems(shape)[0].network())._globals
    for problem in problems(shape):
        assert shape_of(problem.network()) == shape
        assert sum(agrees(problem, config).wipeouts for config in configs(search)) > 0


@pytest.mark.parametrize("search", ["AC", *slow(*HEURISTICS[1:], "best", "H124or++")])
def test_global_constraints_against_the_checked_variant(monkeypatch, search):
    """The reference has none. The checked variant is held to their definitions, and to enumeration."""
    for seed, config in product(range(2), configs(search)):
        network, outcomes = deep_model(seed).network(), []
        for checked in "01":
            monkeypatch.setenv("SOLVER_CHECKED", checked)
            outcome = solver.solve(network, config)
            outcomes.append((counters(outcome), outcome.solution))
        assert outcomes[0] == outcomes[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "config", [solver.Config(heuristic="maxRPC"), solver.Config.preset("best")], ids=["strong", "best"]
)
def test_every_propagator_against_the_checked_variant(monkeypatch, config):
    for kind, seed in product(flat_problems.MAKERS, range(12)):
        network, outcomes = flat_problems.network_of(*flat_problems.problem(kind, seed)), []
        for checked in "01":
            monkeypatch.setenv("SOLVER_CHECKED", checked)
            outcome = solver.solve(network, config, count=True)
            outcomes.append((counters(outcome), outcome.solutions))
        assert outcomes[0] == outcomes[1], (kind, seed)


@pytest.mark.parametrize("values", [16, 24, 32, 40, 64])
def test_the_paths_for_each_kind_of_vectors_stay_in_bounds(monkeypatch, values):
    """The checked variant takes the path of any CPU."""
    problem, config = with_matchings(near_threshold(0, 8, values, 1, values**2), 0), solver.Config(heuristic="maxRPC")
    expected, network = counters(agrees(problem, config)), problem.network()
    assert expected["wipeouts"] > 0
    for vectors in Vectors:
        monkeypatch.setattr(target, "vectors", lambda vectors=vectors: vectors)
        assert counters(solver.solve(network, config)) == expected
