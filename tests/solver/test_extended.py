"""The options beyond the paper: each consistency against its definition, and every combination against enumeration."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver._engine import cache
from solver._engine.layout import Shape
from solver._engine.prepare import prepare
from solver._engine.state import new_state, variant_of
from solver._engine.triangles import add_triangles
from solver._options import OPTIONS
from tests.solver.test_search import configs, seeds
from tests.support.problems import counters, near_threshold, random_problem


def closure(problem, keeps, domains=None, among=None):
    """Remove values that break a definition until none does. None stands for a wipe-out."""
    supports, domains = problem.supports(), [set(d) for d in domains or problem.domains]
    arcs = [(x, y) for x, y in supports if among is None or {x, y} <= among]
    while broken := [(x, a) for x, y in arcs for a in domains[x] if not keeps(problem, supports, domains, x, a, y)]:
        for x, a in broken:
            domains[x].discard(a)
        if not all(domains):
            return None
    return domains


def witnessed(supports, domains, x, a, y, b):
    return all(
        supports[x, z][a] & supports[y, z][b] & domains[z]
        for z in range(len(domains))
        if {(x, z), (y, z)} <= supports.keys()
    )


def ac(problem, supports, domains, x, a, y):
    return supports[x, y][a] & domains[y]


def max_rpc(problem, supports, domains, x, a, y):
    return any(witnessed(supports, domains, x, a, y, b) for b in supports[x, y][a] & domains[y])


def rpc(problem, supports, domains, x, a, y):
    return len(supports[x, y][a] & domains[y]) > 1 or max_rpc(problem, supports, domains, x, a, y)


def nsac(problem, supports, domains, x, a, y):
    neighbours = {z for v, z in supports if v == x}
    return y != min(neighbours) or closure(
        problem, ac, [{a} if v == x else d for v, d in enumerate(domains)], neighbours | {x}
    )


def at_the_root(problem, strong):
    """The kernel's domains before its first decision, got by undoing its trail down to there."""
    prepared, config = prepare(problem.network()), solver.Config(heuristic="maxRPC", strong=strong)
    add_triangles(prepared)
    k = new_state(prepared, config, count=False)
    cache.search(variant_of(prepared.shape, config, trace=False))(k.cells.ctypes.data)
    if not k["nodes"]:
        return None
    words = k.arrays["domain"].tolist()
    places = k.arrays["trail_word" if prepared.shape == Shape.WIDE else "trail_variable"]
    for entry in reversed(range(k.arrays["mark"][0], k["trail_top"])):
        words[places[entry]] = int(k.arrays["trail_bits"][entry])
    domains = []
    for x, first in enumerate(prepared.first_value):
        bits = sum(
            word % 2**64 << 64 * i
            for i, word in enumerate(words[k.arrays["domain_at"][x] : k.arrays["domain_at"][x + 1]])
        )
        domains.append({int(prepared.values[first + a]) for a in range(bits.bit_length()) if bits >> a & 1})
    return domains


KINDS = {
    "tables": [near_threshold(seed, 7, 5, 0.8, 8) for seed in range(40)],
    "different": [random_problem(seed, 9, 3, 0.35, None) for seed in range(60)],
    "wide": [near_threshold(seed, 4, 66, 1, 3) for seed in range(2)],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("strong", "definition"), [("full-maxRPC", max_rpc), ("NSAC", nsac)])
def test_a_consistency_is_its_definition(strong, definition, kind):
    problems = KINDS[kind] if (strong, kind) != ("NSAC", "wide") else [near_threshold(0, 3, 66, 1, 30)]
    expected = [closure(problem, definition) for problem in problems]
    assert [at_the_root(problem, strong) for problem in problems] == expected
    assert any(domains and domains != closure(problem, ac) for problem, domains in zip(problems, expected, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_restricted_rpc_lies_between_ac_and_rpc(kind):
    def within(smaller, larger):
        return smaller is None or (larger is not None and all(map(set.issubset, smaller, larger)))

    found = [(closure(problem, rpc), at_the_root(problem, "rRPC"), closure(problem, ac)) for problem in KINDS[kind]]
    assert all(within(strongest, ours) and within(ours, weakest) for strongest, ours, weakest in found)
    assert any(ours != weakest for _, ours, weakest in found)


COUNTED = [
    (problem.network(), problem.count())
    for problem in (
        near_threshold(3, 14, 6, 1, 20),
        near_threshold(30, 14, 7, 1),
        random_problem(5, 16, 5, 0.5, None),
        near_threshold(2, 6, 65, 1, 4),
    )
] + [(solver.generate("queen", size=5, colors=5), 240), (solver.generate("mycielski", order=4, colors=4), 0)]


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H124or", "Hauto"])
def test_every_combination_keeps_the_solution_count(heuristic):
    axes = {name: option.choices for name, option in OPTIONS.items()} | {"last_conflict": (0, 2), "restarts": (True,)}
    restarted = 0
    for number, choices in enumerate(itertools.product(*axes.values())):
        config = solver.Config(heuristic=heuristic, seed=number % 5, **dict(zip(axes, choices, strict=True)))
        network, solutions = COUNTED[(number + number // 7) % len(COUNTED)]
        outcome = solver.solve(network, config, count=True)
        assert outcome.solutions == solutions, config
        restarted += outcome.restart_count > 0
    assert restarted > 50


options = st.fixed_dictionaries({name: st.sampled_from(option.choices) for name, option in OPTIONS.items()})


@settings(max_examples=300)
@given(seeds, st.integers(1, 12), st.integers(1, 5), st.booleans(), configs, options)
def test_random_options_on_random_networks(seed, variables, values, different, config, changes):
    problem = (
        random_problem(seed, variables, min(values, 4), 0.6, None)
        if different
        else near_threshold(seed, variables, values, 0.9, 10)
    )
    assert (
        solver.solve(problem.network(), solver.Config(**vars(config) | changes), count=True).solutions
        == problem.count()
    )


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H12or"])
def test_an_option_without_effect_leaves_the_papers_counters(heuristic):
    network = solver.generate("model_rb", variables=25)  # it has no ≠, so no cliques
    plain, extended = (
        solver.solve(network, solver.Config(heuristic=heuristic, restarts=True, seed=3, cliques=on))
        for on in (False, True)
    )
    assert counters(plain) == counters(extended)
    assert plain.restart_count > 0


def test_what_each_technique_is_for():
    def nodes(network, **settings):
        return solver.solve(network, solver.Config(heuristic="AC", **settings)).nodes

    assert nodes(solver.generate("queen", size=8, colors=7), cliques=True) == 0
    graph = solver.generate("mycielski", order=4, colors=4)
    assert nodes(graph, restarts=True, nogoods=True) < 0.7 * nodes(graph, restarts=True)
    assert len({nodes(graph, ordering=name) for name in OPTIONS["ordering"].choices}) == 5


def test_hauto_moves_between_the_levels():
    network, config = solver.generate("model_rb", variables=35), solver.Config(heuristic="Hauto")
    first, second = (solver.solve(network, config) for _ in range(2))
    assert counters(first) == counters(second)
    assert 0 < first.strong_revisions < first.revisions / 10
