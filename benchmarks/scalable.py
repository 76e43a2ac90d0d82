"""Networks of any size or width, for `scale.py`. They use only the public API, which other checkouts share."""

from itertools import combinations

import solver

_PAIRS = list(combinations(range(4), 2))


def sparse(variables: int) -> solver.Network:
    """Easy, and with no locality: a variable's neighbours are anywhere."""
    return solver.generate("random_graph", vertices=variables, edges=2 * variables, colors=5)


def band(variables: int) -> solver.Network:
    """Easy, and each variable is a neighbour of the next eight."""
    pairs = [(x, y) for x in range(variables) for y in range(x + 1, min(x + 9, variables))]
    return _network(variables, 24, [f"gt(dist(x{x},x{y}),{(x + y) % 2})" for x, y in pairs])


def distance(values: int) -> solver.Network:
    """Four points that just fail to fit at their distances."""
    return _network(4, values, [f"gt(dist(x{x},x{y}),{values // 3})" for x, y in _PAIRS])


def schedule(values: int) -> solver.Network:
    """Four tasks of different lengths on one machine, two of them in order, that just fail to fit."""
    lengths = [values * share // 100 for share in (33, 34, 35, 36)]
    apart = [f"or(le(add(x{x},{lengths[x]}),x{y}),le(add(x{y},{lengths[y]}),x{x}))" for x, y in _PAIRS]
    return _network(4, values, [*apart, f"le(add(x2,{lengths[2]}),x3)"])


def windows(values: int) -> solver.Network:
    """`distance` with a greatest distance too, so that no relation is ordered."""
    between = [f"and(gt(dist(x{x},x{y}),{values // 3}),lt(dist(x{x},x{y}),{values * 9 // 10}))" for x, y in _PAIRS]
    return _network(4, values, between)


def _network(variables: int, values: int, constraints: list[str]) -> solver.Network:
    builder = solver.NetworkBuilder()
    for x in range(variables):
        builder.variable(f"x{x}", range(values))
    for constraint in constraints:
        builder.require(constraint)
    return builder.build()
