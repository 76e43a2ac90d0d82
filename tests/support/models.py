"""Seeded random models with every kind of stated constraint, and their solutions by enumeration."""

import random
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from solver._api.flattening import flatten
from solver._check.definitions import Judge
from solver._model import constraints as stated
from solver._model.bounds import possible_values
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.rules import STAR

ORDERS = ["lt", "le", "ge", "gt"]
COMPARISONS = [*ORDERS, "eq", "ne"]


@dataclass
class Model:
    domains: dict  # by name
    constraints: list
    objective: object = None

    def model(self):
        draft = Draft()
        for name, domain in self.domains.items():
            draft.variable(name, Domain.of(domain))
        for constraint in self.constraints:
            draft.state(constraint)
        if self.objective:
            draft.optimise(self.objective)
        return draft.model()

    def network(self):
        """Each allDifferent keeps its propagator."""
        return flatten(self.model(), prefer_binary=False)

    def solutions(self):
        judge = Judge()
        assignments = (dict(zip(self.domains, row, strict=True)) for row in product(*self.domains.values()))
        return [at for at in assignments if all(judge.holds(constraint, at) for constraint in self.constraints)]


class Maker(random.Random):
    """A third of its models are plain. The others repeat variables, and have constants and expressions for terms."""

    def __init__(self, seed):
        super().__init__(seed)
        self.odd = self.choice([0, 0.2, 0.5])
        self.domains = {f"v{x}": self.domain() for x in range(self.randint(4, 5))}
        self.names = list(self.domains)

    def flip(self, chance=0.5):
        return self.random() < chance

    def domain(self):
        if self.flip(self.odd):
            return sorted(self.sample(range(-2, 6), self.randint(1, 4)))
        return list(range(self.randint(2, 4)))

    def integers(self, least, most):
        return self.sample(range(-1, 4), self.randint(least, most))

    def size(self, least=1):
        return self.randint(least, 5) if self.flip(self.odd) else self.randint(3, 4)

    def expression(self, depth):
        if not depth:
            return self.choice(self.names) if self.flip(0.8) else self.randint(-1, 3)
        operator = self.choice(["add", "sub", "mul", "div", "mod", "dist", "min", "max", "neg", "abs", "sqr", "if", ""])
        if not operator:
            return self.predicate(depth)
        count = {"neg": 1, "abs": 1, "sqr": 1, "if": 3, "add": 3, "max": 3}.get(operator, 2)
        return (operator, *(self.expression(self.randrange(depth)) for _ in range(count)))

    def predicate(self, depth):
        if depth > 1 and self.flip():
            operator = self.choice(["and", "or", "xor", "iff", "imp", "not"])
            count = {"not": 1, "imp": 2}.get(operator) or self.randint(2, 3)
            return (operator, *(self.predicate(depth - 1) for _ in range(count)))
        if self.flip(0.15):
            return (self.choice(["in", "notin"]), self.expression(depth - 1), ("set", *self.integers(0, 3)))
        operator = self.choice(COMPARISONS)
        count = 3 if operator in ("eq", "ne") and self.flip(0.2) else 2
        return (operator, *(self.expression(depth - 1) for _ in range(count)))

    def term(self):
        return self.choice([self.choice(self.names), self.randint(0, 3), self.expression(self.randint(0, 1))])

    def terms(self, count=None):
        count = self.size() if count is None else count
        names = self.sample(self.names * (1 + (count - 1) // len(self.names)), count) if count else []
        return [self.term() if self.flip(self.odd) else name for name in names]

    def amounts(self, count, least, most):
        return [self.choice(self.names) if self.flip(self.odd) else self.randint(least, most) for _ in range(count)]

    def extents(self, count):
        """Lengths and heights, which are never negative."""
        return [
            ("abs", amount) if amount in self.names and self.domains[amount][0] < 0 else amount
            for amount in self.amounts(count, 0, 2)
        ]

    def interval(self):
        low = self.randint(-1, 2)
        return range(low, low + self.randint(1, 4))

    def condition(self):
        if self.flip(0.25):
            return stated.Condition(
                self.choice(["in", "notin"]), self.interval() if self.flip() else frozenset(self.integers(0, 3))
            )
        return stated.Condition(self.choice([*COMPARISONS, "eq", "eq"]), self.term())

    def lists(self):
        length = self.randint(1, 3)
        return [self.terms(length) for _ in range(self.randint(2, 3))]

    def start(self):
        return self.choice([0, 0, 0, 1, -1])


def _extension(m):
    terms, stars = m.terms(), m.choice([0, 0, 0.3])
    count = m.choice([0, 1, 5, 20, 70, 200]) if not stars else m.randint(1, 12)
    cells = [STAR if m.flip(stars) else m.randint(-1, 3) for _ in range(count * len(terms))]
    return stated.Extension(terms, np.array(cells, np.int64).reshape(count, len(terms)), m.flip(0.6))


def _different_lists(m):
    lists = m.lists()
    return stated.DifferentLists(lists, [[m.randint(0, 1) for _ in lists[0]] for _ in range(m.randint(0, 2))])


def _sum(m):
    terms, scale = m.terms(), m.choice([1, 1, 1, 1000, 2**40])
    coefficients = [a * scale if isinstance(a, int) else a for a in m.amounts(len(terms), -3, 3)]
    return stated.Sum(terms, coefficients, m.condition())


def _cardinality(m):
    values = [m.choice(m.names) if m.flip(m.odd / 2) else value for value in m.integers(1, 4)]
    occurs = [m.interval() if m.flip() else m.amounts(1, 0, 2)[0] for _ in values]
    return stated.Cardinality(m.terms(), values, occurs, m.flip(0.3))


def _element(m):
    lengths = [m.size()] if m.flip(0.7) else [m.randint(1, 3), m.randint(1, 3)]
    count = int(np.prod(lengths))
    terms = m.terms(count) if m.flip(0.7) else m.amounts(count, 0, 3)
    return stated.Element(terms, m.terms(len(lengths)), [m.start() for _ in lengths], lengths, m.condition())


def _channel(m):
    if m.flip(0.3):
        terms, start = m.terms(), m.start()
        return stated.Channel(terms, terms, (start, start))
    length = m.randint(1, 2)
    terms = m.terms(2 * length + m.randint(0, 1))
    return stated.Channel(terms[:length], terms[length:], (m.start(), m.start()))


def _regular(m):
    states, density = "abcd"[: m.randint(1, 4)], m.choice([0.15, 0.3, 0.5])
    transitions = [step for step in product(states, range(-1, 4), states) if m.flip(density)]
    return stated.Regular(m.terms(), transitions, "a", frozenset(m.sample(states, m.randint(1, len(states)))))


def _no_overlap(m):
    boxes, dimensions = range(m.randint(2, 3)), m.randint(1, 3)
    return stated.NoOverlap([m.terms(dimensions) for _ in boxes], [m.extents(dimensions) for _ in boxes], m.flip())


def _limit(m, least, most):
    return stated.Condition(m.choice(["le", "le", "lt"]), m.amounts(1, least, most)[0])


def _cumulative(m):
    origins = m.terms()
    condition = _limit(m, 0, 4)
    return stated.Cumulative(origins, m.extents(len(origins)), m.extents(len(origins)), condition)


KINDS = {
    stated.Intension: lambda m: stated.Intension(m.predicate(m.randint(2, 3))),
    stated.Extension: _extension,
    stated.AllDifferent: lambda m: stated.AllDifferent(m.terms(), m.integers(1, 2) if m.flip(0.3) else ()),
    stated.DifferentLists: _different_lists,
    stated.AllEqual: lambda m: stated.AllEqual(m.terms(), m.integers(0, 2)),
    stated.Sum: _sum,
    stated.Count: lambda m: stated.Count(m.terms(), m.amounts(m.randint(1, 3), 0, 3), m.condition()),
    stated.NValues: lambda m: stated.NValues(m.terms(), m.condition(), m.integers(0, 2)),
    stated.Cardinality: _cardinality,
    stated.Extremum: lambda m: stated.Extremum(m.terms(), m.flip(), m.condition()),
    stated.Element: _element,
    stated.Lex: lambda m: stated.Lex(m.lists(), m.choice(ORDERS)),
    stated.Channel: _channel,
    stated.ChannelValue: lambda m: stated.ChannelValue(m.terms(), m.term(), m.start()),
    stated.Clause: lambda m: stated.Clause(m.terms(m.randint(0, 3)), m.terms(m.randint(0, 3))),
    stated.Regular: _regular,
    stated.NoOverlap: _no_overlap,
    stated.Precedence: lambda m: stated.Precedence(m.terms(), m.integers(1, 3), m.flip(0.3)),
    stated.Cumulative: _cumulative,
    stated.Circuit: lambda m: stated.Circuit(m.terms(), m.start(), m.term() if m.flip(0.4) else None),
}


def _ordered(m):
    terms = m.terms()
    return stated.Ordered(terms, m.amounts(len(terms) - 1, -1, 1), m.choice(ORDERS))


def _items(m):
    terms = [term for term in m.terms() if not isinstance(term, tuple)] or m.names
    return terms, [m.randint(0, 3) for _ in terms]


def _every_value_in_order(m):
    terms, _ = _items(m)
    return stated.Precedence(terms, possible_values(terms, lambda x: Domain.of(m.domains[x]), ""), m.flip(0.3))


# With further kinds and forms, by name.
ALL_KINDS = {kind.__name__: make for kind, make in KINDS.items()} | {
    "Ordered": _ordered,
    "BinPacking": lambda m: stated.BinPacking(*_items(m), m.condition() if m.flip() else _limit(m, 2, 5)),
    "BinLoads": lambda m: stated.BinLoads(*_items(m), m.choice(["le", "le", "eq"]), m.amounts(m.randint(1, 3), 0, 5)),
    "Cumulative of any signs": lambda m: stated.Cumulative(*(m.terms(3) for _ in range(3)), m.condition()),
    "NoOverlap of any signs": lambda m: stated.NoOverlap(*([[one] for one in m.terms(3)] for _ in range(2)), m.flip()),
    "Precedence of all values": _every_value_in_order,
    "AllDifferent except a variable": lambda m: stated.AllDifferent(m.terms(), [m.choice(m.names), 0]),
}


def named_model(name, seed):
    """One constraint of `ALL_KINDS`."""
    maker = Maker(f"{name} {seed}")
    return Model(maker.domains, [ALL_KINDS[name](maker)])


def model_of(kind, seed):
    """One constraint of the kind."""
    maker = Maker(f"{kind.__name__} {seed}")
    return Model(maker.domains, [KINDS[kind](maker)])


def mixed_model(seed):
    """Several constraints of any kinds. Only the last may leave no solution."""
    maker = Maker(seed)
    model, judge = Model(maker.domains, []), Judge()
    left, count = model.solutions(), maker.randint(2, 6)
    while len(model.constraints) < count:
        constraint = maker.choice([*KINDS.values(), _extension, _extension, _sum])(maker)
        fitting = [at for at in left if judge.holds(constraint, at)]
        if fitting or len(model.constraints) == count - 1:
            left = fitting
            model.constraints.append(constraint)
    return model


def deep_model(seed):
    """Too large to enumerate, and hard enough for restarts. It has a planted solution, and few others."""
    maker = Maker(seed)
    planted = {f"v{x}": maker.randrange(5) for x in range(20)}
    names, judge, constraints = list(planted), Judge(), []

    def table(arity, share):
        rows = [row for row in product(range(5), repeat=arity) if maker.flip(share)]
        return stated.Extension(maker.sample(names, arity), np.array(rows, np.int64), maker.flip())

    def weighted():
        weights = [maker.choice([-3, -1, 1, 2]) for _ in range(5)]
        return stated.Sum(maker.sample(names, 5), weights, stated.Condition("eq", maker.randint(-9, 9)))

    def element():
        index, value, *entries = maker.sample(names, 7)
        return stated.Element(entries, [index], [0], [5], stated.Condition("eq", value))

    for count, make in [
        (22, lambda: table(4, 0.5)),
        (6, lambda: table(3, 0.5)),
        (8, lambda: stated.Intension(("ne", *maker.sample(names, 2)))),
        (2, lambda: stated.AllDifferent(maker.sample(names, 4))),
        (2, weighted),
        (2, element),
    ]:
        constraints += islice((c for c in iter(make, None) if judge.holds(c, planted)), count)
    return Model({name: list(range(5)) for name in names}, constraints)
