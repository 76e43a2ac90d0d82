"""Small random problems as plain Python data, and their solutions by enumeration."""

import random
from dataclasses import dataclass
from itertools import combinations, permutations, product

import solver

HEURISTICS = ["AC", "maxRPC", "H1", "H2", "H3", "H4"] + [
    f"H{''.join(digits)}{joint}"
    for size in (2, 3, 4)
    for digits in combinations("1234", size)
    for joint in ("or", "and")
]


@dataclass(repr=False)
class Problem:
    domains: list
    allowed: dict  # (x, y) -> the set of pairs

    def supports(self):
        found = {}
        for (x, y), pairs in self.allowed.items():
            found[x, y] = {a: set() for a in self.domains[x]}
            found[y, x] = {b: set() for b in self.domains[y]}
            for a, b in pairs:
                found[x, y][a].add(b)
                found[y, x][b].add(a)
        return found

    def is_colouring(self):
        """Whether every relation is ≠, over at most 64 values."""
        return len(set().union(*self.domains)) <= 64 and all(
            pairs == {(a, b) for a, b in product(self.domains[x], self.domains[y]) if a != b}
            for (x, y), pairs in self.allowed.items()
        )

    def network(self):
        builder = solver.NetworkBuilder()
        for x, domain in enumerate(self.domains):
            builder.variable(f"x{x}", domain)
        for (x, y), pairs in self.allowed.items():
            builder.allow(f"x{x}", f"x{y}", sorted(pairs))
        return builder.build()

    def count(self):
        supports = self.supports()

        def extend(values):
            x = len(values)
            if x == len(self.domains):
                return 1
            fitting = set(self.domains[x]).intersection(
                *(supports[y, x][b] for y, b in enumerate(values) if (y, x) in supports)
            )
            return sum(extend([*values, a]) for a in fitting)

        return extend([])


def random_problem(seed, variables, values, density, looseness):
    """`looseness` is the share of pairs allowed; None makes every relation ≠. Variable 0 has all the values."""
    chance = random.Random(seed)
    sizes = [values] + [
        chance.choice([values, chance.randint((values + 1) // 2, values)]) for _ in range(variables - 1)
    ]
    domains = [sorted(chance.sample(range(-2, values - 2), size)) for size in sizes]
    allowed = {}
    for pair in combinations(range(variables), 2):
        if chance.random() < density:
            x, y = pair if chance.random() < 0.5 else reversed(pair)
            cells = product(domains[x], domains[y])
            allowed[x, y] = {(a, b) for a, b in cells if (a != b if looseness is None else chance.random() < looseness)}
    return Problem(domains, allowed)


def near_threshold(seed, variables, values, density=0.7, solutions=1):
    """About `solutions` solutions are expected, which makes for a real search."""
    constraints = max(1, density * variables * (variables - 1) / 2)
    return random_problem(
        seed, variables, values, density, min(0.9, (solutions / (0.87 * values) ** variables) ** (1 / constraints))
    )


def colouring(seed, variables, colours, density):
    """A random graph, with every colour open to every vertex."""
    chance, different = random.Random(seed), set(permutations(range(colours), 2))
    edges = [pair for pair in combinations(range(variables), 2) if chance.random() < density]
    return Problem([list(range(colours))] * variables, dict.fromkeys(edges, different))


def spread(problem, values):
    """The same problem among so many values, of which the new ones have no support. That takes another kernel shape."""
    old = sorted(set().union(*problem.domains))
    new = {a: place * (values - 1) // (len(old) - 1) for place, a in enumerate(old)}
    allowed = {scope: {(new[a], new[b]) for a, b in pairs} for scope, pairs in problem.allowed.items()}
    return Problem([list(range(values))] * len(problem.domains), allowed)


def tightened(problem, seed):
    """Some relations forbid one more pair."""
    chance = random.Random(seed)
    tighter = chance.sample(list(problem.allowed), len(problem.allowed) // 8)
    allowed = {scope: problem.allowed[scope] - {chance.choice(sorted(problem.allowed[scope]))} for scope in tighter}
    return Problem(problem.domains, problem.allowed | allowed)


def beside_a_variable(problem, values):
    """It is in no constraint, and only changes the shape."""
    return Problem([*problem.domains, list(range(values))], problem.allowed)


def with_leaves(problem, leaves):
    """Each variable gets so many neighbours of its own, by constraints that forbid nothing."""
    domains, allowed = list(problem.domains), dict(problem.allowed)
    for x, domain in enumerate(problem.domains):
        for _ in range(leaves):
            allowed[x, len(domains)] = set(product(domain, domain))
            domains.append(domain)
    return Problem(domains, allowed)


def with_matchings(problem, seed):
    """Each even variable is a function of the next, and some values of that have no support."""
    chance = random.Random(seed)
    allowed = {pair: cells for pair, cells in problem.allowed.items() if pair[0] // 2 != pair[1] // 2}
    for x in range(0, len(problem.domains) - 1, 2):
        pairs = {(chance.choice(problem.domains[x]), b) for b in problem.domains[x + 1] if chance.random() < 0.9}
        allowed[x, x + 1] = pairs
    return Problem(problem.domains, allowed)


def with_hubs(looseness):
    """Two of its 90 variables are neighbours of all others."""
    problem = random_problem(3, 90, 4 if looseness else 6, 0.035, looseness)
    hubs = random_problem(3, 90, 4 if looseness else 6, 1, looseness and 0.9).allowed
    problem.allowed = {pair: cells for pair, cells in problem.allowed.items() if not {7, 70} & set(pair)}
    problem.allowed |= {pair: cells for pair, cells in hubs.items() if {7, 70} & set(pair)}
    return problem


def counters(outcome):
    return {
        name: getattr(outcome, name) for name in ("nodes", "revisions", "strong_revisions", "wipeouts", "restart_count")
    }
