"""Each strong consistency against its definition."""

import pytest

import solver
from tests.support.problems import near_threshold, random_problem
from tests.support.root import at_the_root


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


def fixpoint(problem, strong):
    return at_the_root(problem.network(), solver.Config(heuristic="maxRPC", strong=strong))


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
    assert [fixpoint(problem, strong) for problem in problems] == expected
    assert any(domains and domains != closure(problem, ac) for problem, domains in zip(problems, expected, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_restricted_rpc_lies_between_ac_and_rpc(kind):
    def within(smaller, larger):
        return smaller is None or (larger is not None and all(map(set.issubset, smaller, larger)))

    found = [(closure(problem, rpc), fixpoint(problem, "rRPC"), closure(problem, ac)) for problem in KINDS[kind]]
    assert all(within(strongest, ours) and within(ours, weakest) for strongest, ours, weakest in found)
    assert any(ours != weakest for _, ours, weakest in found)
