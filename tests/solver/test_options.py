"""Every option beyond the paper against the reference, and combinations of them against enumeration."""

import random
from itertools import chain, count, islice, product, repeat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.options import OPTIONS
from tests.support.agreement import (
    BEYOND_THE_PAPER,
    CHOICES,
    agrees,
    changed,
    configs,
    followed,
    options,
    random_options,
    seeds,
    slow,
)
from tests.support.problems import (
    HEURISTICS,
    colouring,
    counters,
    near_threshold,
    random_problem,
    spread,
    with_hubs,
)
from tests.support.reference import Reference
from tests.support.reference.last_conflict import LastConflict
from tests.support.reference.search import luby

GRAPH = colouring(225, 20, 4, 0.35)
PROBLEMS = {"different": GRAPH, "tables": near_threshold(28, 18, 7, 1), "wide": spread(GRAPH, 130)}
BASE = solver.Config(heuristic="H12or", l1=3, l2=0)


def pigeons(number):
    return colouring(0, number, number - 1, 1)


def has_effect(name, choice, kind, restarts):
    if choice == "progress" or name == "rotation":  # these searches end before its first say, and are binary
        return False
    return {"cliques": kind == "different"}.get(name, restarts or OPTIONS[name].needs != "restarts")


@pytest.mark.parametrize("restarts", [False, True], ids=["plain", "restarts"])
@pytest.mark.parametrize("kind", ["different", *slow("tables", "wide")])
@pytest.mark.parametrize(("name", "choice"), BEYOND_THE_PAPER)
def test_an_option_alone(name, choice, kind, restarts):
    base = changed(BASE, restarts=restarts)
    outcome = agrees(PROBLEMS[kind], changed(base, **{name: choice}))
    differs = counters(outcome) != counters(solver.solve(PROBLEMS[kind].network(), base))
    assert differs == has_effect(name, choice, kind, restarts)


@pytest.mark.parametrize("name", [name for name in CHOICES if name != "rotation"])
def test_no_two_choices_search_alike(name):
    network = (pigeons(8) if name == "restart_policy" else GRAPH).network()
    outcomes = [solver.solve(network, changed(BASE, restarts=True, **{name: one})) for one in CHOICES[name]]
    assert len({outcome.revisions for outcome in outcomes}) == len(outcomes)


@pytest.mark.slow
@pytest.mark.parametrize(("values", "draws"), [(None, 40), (5, 30), (130, 15)], ids=["different", "tables", "wide"])
def test_random_combinations(values, draws):
    problem, chance, restarted = spread(GRAPH, values) if values else GRAPH, random.Random(draws), 0
    for _ in range(draws):
        config = solver.Config(
            heuristic=chance.choice(chance.choice([["AC"], ["maxRPC"], ["Hauto"], HEURISTICS, HEURISTICS])),
            **{bound: chance.choice([0, 1, 5]) for bound in ("l1", "l2", "l3")},
            restarts=chance.random() < 0.8,
            seed=chance.randrange(4),
            **random_options(chance),
        )
        restarted += agrees(problem, config).restart_count > 0
    assert restarted >= draws // 5


@pytest.mark.usefixtures("eager_restarts")
@settings(max_examples=120)
@given(seeds, st.integers(1, 12), st.integers(1, 5), st.booleans(), configs, options)
def test_random_options_on_random_networks(seed, variables, values, different, config, changes):
    problem = (
        random_problem(seed, variables, min(values, 4), 0.6, None)
        if different
        else near_threshold(seed, variables, values, 0.9, 10)
    )
    config = changed(config, **changes)
    agrees(problem, config)
    assert solver.solve(problem.network(), config, count=True).solutions == problem.count()


@pytest.mark.parametrize("strong", CHOICES["strong"])
@pytest.mark.parametrize("looseness", [None, 0.8])
def test_options_with_more_than_64_neighbours(looseness, strong):
    config = changed(BASE, l2=1, **random_options(random.Random(strong)) | {"strong": strong})
    assert agrees(with_hubs(looseness), config).strong_revisions > 0


@pytest.mark.parametrize("values", [20, 40, 64, 65])
def test_options_at_each_width(values):
    config = changed(BASE, restarts=True, nogoods=True, strong="rRPC", branching="2-way", last_conflict=2)
    assert agrees(spread(GRAPH, values), config).restart_count > 0


@pytest.mark.parametrize("branching", CHOICES["branching"])
@pytest.mark.parametrize("values", [None, 130], ids=["different", "wide"])
def test_nogoods_over_many_restarts(values, branching):
    problem = spread(pigeons(7), values) if values else pigeons(7)
    config = solver.Config(heuristic="AC", restarts=True, nogoods=True, branching=branching, seed=1)
    assert agrees(problem, config).restart_count >= 7


class Idle(LastConflict):
    def choose(self, assigned):
        return None


class Fickle(LastConflict):
    def on_failed_assignment(self, x):
        self.testing = [x, *(y for y in self.testing if y != x)][: self.room]


class Unforgetting(LastConflict):
    def clear(self):
        if not hasattr(self, "testing"):
            super().clear()


@pytest.mark.parametrize("branching", CHOICES["branching"])
@pytest.mark.parametrize(
    "mistake", [Idle, Fickle, Unforgetting], ids=["no-op", "replaced at each failure", "kept over a restart"]
)
def test_a_wrong_last_conflict_would_show(mistake, branching):
    config = solver.Config(heuristic="AC", restarts=True, last_conflict=2, branching=branching)
    wrong = Reference(GRAPH, config)
    wrong.last_conflict = mistake(config.last_conflict)
    assert counters(agrees(GRAPH, config)) != wrong.run().counters


class BlamingTheParent(Reference):
    """It takes a failed refutation for a failed assignment of the variable above."""

    def search(self, decisions, refuted):
        self.parents.append(self.latest)
        try:
            super().search(decisions, refuted)
        finally:
            self.parents.pop()

    def explore(self):
        self.parents, self.latest = [], None
        super().explore()

    def assign(self, x, a):
        self.latest = x
        return super().assign(x, a)

    def refute(self, x, a):
        consistent = super().refute(x, a)
        if not consistent and self.assigned:
            self.last_conflict.testing = [self.parents[-1]]
        return consistent


@pytest.mark.parametrize("size", [1, 2])
def test_last_conflict_ignores_a_failed_refutation(size):
    config = solver.Config(heuristic="AC", last_conflict=size, branching="2-way")
    assert counters(agrees(GRAPH, config)) != BlamingTheParent(GRAPH, config).run().counters


LUBY = [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1]


def test_the_references_luby_sequence():
    assert list(islice(luby(), len(LUBY))) == [100 * term for term in LUBY]


@pytest.mark.parametrize(("branching", "number"), [("d-way", 7), ("2-way", 8)])
def test_luby_restarts(branching, number):
    config = solver.Config(heuristic="AC", restarts=True, restart_policy="luby", branching=branching)
    assert agrees(pigeons(number), changed(config, nogoods=branching == "2-way")).restart_count > 7


@pytest.mark.parametrize(
    "terms",
    [lambda: (2**i for i in count()), lambda: chain(LUBY[1:]), lambda: chain(LUBY[:6], [3], LUBY[7:], repeat(8))],
    ids=["doubling", "one ahead", "a wrong seventh term"],
)
def test_a_wrong_luby_sequence_would_show(terms):
    config = solver.Config(heuristic="AC", restarts=True, restart_policy="luby")
    wrong = Reference(pigeons(7), config)
    wrong.cutoffs = (100 * term for term in terms())
    assert counters(solver.solve(pigeons(7).network(), config)) != wrong.run().counters


@pytest.mark.parametrize("branching", CHOICES["branching"])
def test_a_search_that_progresses_is_not_restarted(branching):
    config = solver.Config(heuristic="AC", restarts=True, nogoods=True, restart_policy="progress", branching=branching)
    reference = followed(pigeons(8), config)
    assert reference.skipped_restarts > 0 < reference.counters["restart_count"]


@pytest.mark.parametrize("branching", CHOICES["branching"])
@pytest.mark.parametrize("seed", [5, 11])
def test_probing_removes_values(seed, branching):
    config = solver.Config(heuristic="AC", restarts=True, probing=True, branching=branching)
    assert followed(near_threshold(seed, 18, 7, 1), config).probing.removed > 0


@pytest.mark.parametrize("draws", [56, *slow(700)])
def test_combinations_keep_the_solution_count(draws):
    problems = (
        near_threshold(3, 14, 6, 1, 20),
        near_threshold(30, 14, 7, 1),
        random_problem(5, 16, 5, 0.5, None),
        near_threshold(2, 6, 65, 1, 4),
    )
    counted = [
        *((problem.network(), problem.count()) for problem in problems),
        (solver.generate("queen", size=5, colors=5), 240),
        (solver.generate("mycielski", order=4, colors=4), 0),
    ]
    axes, chance, restarted = CHOICES | {"last_conflict": (0, 2), "restarts": (True,)}, random.Random(0), 0
    for choices in chance.sample(list(product(*axes.values())), draws):
        heuristic = chance.choice(["AC", "maxRPC", "H124or", "Hauto"])
        config = solver.Config(heuristic=heuristic, seed=chance.randrange(5), **dict(zip(axes, choices, strict=True)))
        network, solutions = chance.choice(counted)
        outcome = solver.solve(network, config, count=True)
        assert outcome.solutions == solutions, config
        restarted += outcome.restart_count > 0
    assert restarted > draws // 14


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H12or"])
def test_the_general_variant_gives_the_papers_counters(heuristic):
    network = solver.generate("model_rb", variables=25)  # it has no clique of ≠
    config = solver.Config(heuristic=heuristic, restarts=True, seed=3)
    plain, general = (solver.solve(network, changed(config, cliques=on)) for on in (False, True))
    assert counters(plain) == counters(general)
    assert plain.restart_count > 0


def test_what_each_technique_is_for():
    def nodes(network, **settings):
        return solver.solve(network, solver.Config(heuristic="AC", **settings)).nodes

    assert nodes(solver.generate("queen", size=8, colors=7), cliques=True) == 0
    graph = solver.generate("mycielski", order=4, colors=4)
    assert nodes(graph, restarts=True, nogoods=True) < 0.7 * nodes(graph, restarts=True)
