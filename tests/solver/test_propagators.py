"""The fixpoint of each propagator, at both levels, against its definition."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import solver
from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatSum, FlatTable
from tests.support.agreement import slow
from tests.support.models import Model
from tests.support.reference.flat_globals import closure, gac, pairwise_closure, satisfying, weak
from tests.support.root import at_the_root


def table(chance, domains):
    scope = chance.sample(range(len(domains)), chance.randint(3, 4))
    supports, share = chance.random() < 0.7, chance.choice([0.15, 0.3, 0.5])
    cells = product(*([*domains[x], 99] for x in scope))
    rows = [row for row in cells if (chance.random() < share) == supports]
    if supports and chance.random() < 0.3:
        rows = [[STAR if chance.random() < 0.2 else a for a in row] for row in rows[::4]]
    return FlatTable(tuple(scope), np.array(rows, np.int64).reshape(-1, len(scope)), supports)


def all_different(chance, domains):
    return FlatAllDifferent(tuple(chance.sample(range(len(domains)), chance.randint(3, 4))))


def linear(chance, domains):
    scope = chance.sample(range(len(domains)), chance.randint(3, 4))
    coefficients = [chance.choice([-5, -2, -1, 1, 1, 2, 3]) for _ in scope]
    near = sum(weight * chance.choice(domains[x]) for x, weight in zip(scope, coefficients, strict=True))
    below, above = chance.choice([(0, 0), (0, 0), (-1, 1), (0, 1), (10**6, 0), (0, 10**6)])
    return FlatSum(tuple(scope), tuple(coefficients), near - below, near + above)


def element(chance, domains):
    indices = [x for x, domain in enumerate(domains) if domain[-1] - domain[0] < len(domains) - 2]
    index = chance.choice(indices)
    others = chance.sample([x for x in range(len(domains)) if x != index], len(domains) - 1)
    return FlatElement((index, *others[: max(2, domains[index][-1] - domains[index][0] + 2)]), domains[index][0])


KINDS = {"table": [table], "allDifferent": [all_different], "sum": [linear], "element": [element]}
KINDS["mixed"] = [table, table, all_different, linear, element]


@cache
def problems(kind):
    """Domains and constraints. In every fourth, one domain takes more than a word."""
    made = []
    for seed in range(80):
        chance = random.Random(f"{kind} {seed}")
        domains = [
            [0, 1, 2],
            *(sorted(chance.sample(range(-1, 4), chance.choice([1, 2, 2, 3, 3, 4]))) for _ in range(5)),
        ]
        if seed % 4 == 3:
            domains[3] = list(range(-63, 5))
        made.append((domains, [chance.choice(KINDS[kind])(chance, domains) for _ in range(chance.randint(1, 4))]))
    return made


def network_of(domains, constraints):
    network = Model({f"x{x}": domain for x, domain in enumerate(domains)}, []).network()
    return replace(network, _globals=tuple(constraints), _prepared={})


def fixpoints(kind, heuristic):
    return [at_the_root(network_of(*problem), solver.Config(heuristic=heuristic)) for problem in problems(kind)]


def closures(kind, revise):
    return [closure(constraints, domains, revise) for domains, constraints in problems(kind)]


def within(smaller, larger):
    return smaller is None or (larger is not None and all(map(set.issubset, smaller, larger)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_weak_level_is_its_definition(kind):
    assert fixpoints(kind, "AC") == closures(kind, weak)


@pytest.mark.parametrize("kind", ["allDifferent", "sum", "element"])
def test_the_strong_level_is_gac(kind):
    expected = closures(kind, gac)
    assert fixpoints(kind, "maxRPC") == expected
    assert (expected == closures(kind, weak)) == (kind == "element")


@pytest.mark.parametrize("kind", ["table", "mixed"])
def test_the_strong_level_of_tables_lies_between_gac_and_pairwise_consistency(kind):
    found, weakest = fixpoints(kind, "maxRPC"), closures(kind, gac)
    strongest = [pairwise_closure(constraints, domains) for domains, constraints in problems(kind)]
    assert all(map(within, strongest, found))
    assert all(map(within, found, weakest))
    assert found != weakest or kind == "mixed"


@pytest.mark.parametrize("kind", ["mixed", *slow(*(kind for kind in KINDS if kind != "mixed"))])
def test_propagators_recover_from_backtracking(kind):
    for domains, constraints in problems(kind):
        rows = list(product(*domains))
        for c in constraints:
            allowed = set(satisfying(c, domains))
            rows = [row for row in rows if tuple(row[x] for x in c.scope) in allowed]
        network = network_of(domains, constraints)
        for heuristic in ("AC", "maxRPC", "H12or"):
            config = solver.Config(heuristic=heuristic, l1=2, l2=1)
            assert solver.solve(network, config, count=True).solutions == len(rows), (heuristic, domains, constraints)
