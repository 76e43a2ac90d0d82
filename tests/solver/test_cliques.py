"""allDifferent on cliques of relations that imply ≠."""

import random
from itertools import combinations, product

import pytest

import solver
from solver._network.cliques import with_cliques
from solver.instances import forget_prepared, prepared_bytes
from tests.support.agreement import CHOICES, changed, followed
from tests.support.problems import Problem, beside_a_variable, colouring, tightened

CLIQUES = solver.Config(heuristic="AC", cliques=True)
GRAPH = colouring(9, 22, 5, 0.48)


def clique(domains):
    pairs = combinations(range(len(domains)), 2)
    allowed = {(x, y): {(a, b) for a, b in product(domains[x], domains[y]) if a != b} for x, y in pairs}
    return Problem([sorted(domain) for domain in domains], allowed)


def large_clique(domains, relation):
    builder = solver.NetworkBuilder()
    for x, y in combinations([builder.variable(f"x{x}", domain) for x, domain in enumerate(domains)], 2):
        builder.require(relation.format(x, y))
    return builder.build()


def with_gaps(problem):
    """Some variables lack a middle value, so that no shift aligns their domains."""
    domains = [domain if x % 4 else [a for a in domain if a != 2] for x, domain in enumerate(problem.domains)]
    allowed = {(x, y): pairs & set(product(domains[x], domains[y])) for (x, y), pairs in problem.allowed.items()}
    return Problem(domains, allowed)


PROBLEMS = {
    "different": GRAPH,
    "tighter": tightened(GRAPH, 1),
    "gaps": with_gaps(tightened(GRAPH, 2)),
    "wide": beside_a_variable(tightened(GRAPH, 3), 70),
}


def failed_cliques(reference):
    return sum(len(scope) > 2 and is_wipeout for scope, _, is_wipeout in reference.events)


@pytest.mark.parametrize(
    ("kind", "heuristic"),
    [*product(PROBLEMS, ["AC"]), *product(["different", "tighter", "gaps"], ["H124or", "maxRPC"])],
)
def test_cliques_prune_under_each_heuristic(kind, heuristic):
    reference = followed(PROBLEMS[kind], changed(CLIQUES, heuristic=heuristic, l1=3, l2=1))
    assert any(len(scope) > 2 for scope, *_ in reference.events)


@pytest.mark.parametrize("ordering", CHOICES["ordering"])
def test_the_weights_of_failed_cliques(ordering):
    assert failed_cliques(followed(GRAPH, changed(CLIQUES, ordering=ordering, restarts=True))) > 0


@pytest.mark.parametrize("size", [5, 70])
def test_too_few_values_are_refuted_at_the_root(size):
    outcome = solver.solve(large_clique([range(size)] * (size + 1), "and(ne({0},{1}),ne(add({0},{1}),3))"), CLIQUES)
    assert (outcome.status, outcome.nodes, outcome.strong_revisions) == ("UNSAT", 0, 0)


def test_a_part_with_too_few_values_is_found_by_a_matching_at_the_root():
    problem = clique([range(6)] * 7 + [range(10, 14)] * 2)
    assert followed(problem, CLIQUES).counters["nodes"] == 0


def test_a_value_that_one_variable_alone_has_in_a_wide_clique():
    """x0 is chosen first, and its first value leaves the last to x1. Without counting, that is a pigeonhole."""
    size = 66
    domains = [[0, size - 1], range(size), *[range(size - 1)] * (size - 2)]
    outcome = solver.solve(large_clique(domains, "ne({},{})"), CLIQUES, timeout=10)
    assert (outcome.status, outcome.nodes, outcome.wipeouts) == ("SAT", size, 0)


def test_a_relation_that_allows_one_equal_pair_is_no_edge():
    problem = clique([range(3)] * 4)
    problem.allowed[1, 2].add((2, 2))
    assert solver.solve(problem.network(), CLIQUES, count=True).solutions == problem.count() == 2


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC"])
def test_counts_with_random_domains(heuristic):
    chance, with_a_clique = random.Random(0), 0
    for seed in range(60):
        values = chance.sample(range(-40, 90), 7)
        problem = clique([chance.sample(values, chance.randint(2, 7)) for _ in range(chance.randint(5, 7))])
        problem = tightened(problem, seed) if seed % 2 else problem
        network = problem.network()
        with_a_clique += with_cliques(network) is not network
        assert solver.solve(network, changed(CLIQUES, heuristic=heuristic), count=True).solutions == problem.count()
    assert with_a_clique > 30


def test_cliques_beside_global_constraints():
    builder = solver.NetworkBuilder()
    names = list("abcde")
    for name in names:
        builder.variable(name, range(5))
    for x, y in combinations(names, 2):
        builder.allow(x, y, [(a, b) for a, b in product(range(5), repeat=2) if a != b])
    builder.variable("f", range(5))
    builder.all_different(["a", "b", "f"])
    builder.sum(["c", "d", "e"], "<=", 3)
    network = builder.build()
    assert with_cliques(network).constraint_count == network.constraint_count + 1
    for heuristic in ("AC", "maxRPC"):
        assert solver.solve(network, changed(CLIQUES, heuristic=heuristic), count=True).solutions == 6 * 2 * 3


def test_their_memory_is_counted_and_freed():
    network = GRAPH.network()
    solver.solve(network, CLIQUES)
    assert prepared_bytes(network) > 0
    forget_prepared(network)
    assert prepared_bytes(network) == 0
