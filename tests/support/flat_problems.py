"""Seeded random problems made of flat constraints of one kind."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from solver._engine.propagators.kinds.regular import Automaton, _unrolled
from solver._model.domain import Domain
from solver._model.rules import STAR
from solver._network.flat_globals import Flat, FlatAllDifferent, FlatElement, FlatSum, FlatTable
from tests.support.models import Model


class Maker(random.Random):
    """It makes a variable whenever it is asked for one."""

    def __init__(self, seed, *, is_wide):
        super().__init__(seed)
        self.domains, self.is_wide = [], is_wide

    def new(self, values):
        self.domains.append(sorted(values))
        return len(self.domains) - 1

    def some(self, values, most=4):
        return self.new(self.sample(values, min(len(values), self.choice([1, 2, 2, 3, 3, most]))))

    def span(self, low, high, most):
        start = self.randint(low, high)
        return self.new(range(start, min(high, start + self.randint(0, most)) + 1))

    def terms(self, least, most):
        """In a wide problem, one takes more than a word."""
        made = [self.some(range(-1, 4)) for _ in range(self.randint(least, most) - self.is_wide)]
        if self.is_wide:
            made.insert(self.randint(0, len(made)), self.new(range(-63, 3)))
        return tuple(made)

    def truth(self):
        return self.new(self.choice([[0], [1], [0, 1], [0, 1]]))

    def values(self, least, most):
        return self.sample(range(-1, 4), self.randint(least, most))


def _tables(m):
    variables, made = m.terms(5, 5), []
    for _ in range(m.randint(1, 4)):
        scope, supports, share = m.sample(variables, m.randint(3, 4)), m.random() < 0.7, m.choice([0.15, 0.3, 0.5])
        rows = [row for row in product(*([*m.domains[x], 99] for x in scope)) if (m.random() < share) == supports]
        if supports and m.random() < 0.3:
            rows = [[STAR if m.random() < 0.2 else a for a in row] for row in rows[::4]]
        made.append(FlatTable(tuple(scope), np.array(rows, np.int64).reshape(-1, len(scope)), supports))
    return made


def _all_different(m):
    scope = m.terms(3, 5)
    return [FlatAllDifferent(scope) if m.random() < 0.7 else Flat("all_different", scope, m.values(1, 2))]


def _sum(m):
    scope = m.terms(2, 4)
    coefficients = [m.choice([-5, -2, -1, 1, 1, 2, 3]) for _ in scope]
    near = sum(weight * m.choice(m.domains[x]) for x, weight in zip(scope, coefficients, strict=True))
    below, above = m.choice([(0, 0), (0, 0), (-1, 1), (0, 1), (10**6, 0), (0, 10**6)])
    return [FlatSum(scope, tuple(coefficients), near - below, near + above)]


def _element(m):
    scope, start = m.terms(3, 4), m.randint(-1, 1)
    return [FlatElement((m.some(range(start, start + len(scope) - 1)), *scope), start)]


def _less(m):
    most = m.randint(-2, 1)
    return [Flat("less", (*m.terms(2, 2), m.truth()), (most, -most - m.choice([1, 1, 3])))]


def _equal(m):
    scope = m.terms(2, 2) if m.random() < 0.5 else (m.some(range(-2, 6, 2)), m.some(range(-2, 6, 2)))
    return [Flat("equal", (*scope, m.truth()), (m.randint(-1, 1), m.randint(0, 1)))]


def _clause(m):
    scope = [m.truth() for _ in range(m.randint(3, 4))]
    return [Flat("clause", tuple(scope), [m.randint(0, 1) for _ in scope])]


def _arithmetic(m):
    scope = (*(m.some(range(-4, 6), 6) for _ in "xy"), m.span(-9, 12, 9))
    return [Flat("arithmetic", scope, m.choice(["mul", "dist"]))]


def _channel(m):
    n, starts, is_one_list = m.randint(2, 3), (m.randint(0, 1), m.randint(0, 1)), m.random() < 0.3
    if is_one_list:
        return [Flat("channel", tuple(m.some(range(4)) for _ in range(4)), (4, 4, 0, 0, 0))]
    first = [m.some(range(starts[1], starts[1] + 3)) for _ in range(n)]
    second = [m.some(range(starts[0], starts[0] + 3)) for _ in range(3)]
    return [Flat("channel", (*first, *second), (n, 3, n, *starts))]


def _loads(m, kind, largest):
    items, bins = [m.some(range(4)) for _ in range(m.randint(4, 5))], sorted(m.sample(range(4), m.randint(2, 4)))
    sizes = [m.randint(1, largest) for _ in items]
    totals = [m.span(0, 2 * largest, 2 * largest) if m.random() < 0.5 else m.new(range(largest + 1)) for _ in bins]
    return [Flat(kind, (*items, *totals), (sizes, bins))]


def _cardinality(m):
    if m.random() < 0.5:
        return _loads(m, "cardinality", 1)
    items = [m.new(m.sample(range(4), m.choice([2, 2, 3]))) for _ in range(5)]
    totals = [m.new(m.choice([[1], [0, 1], [1, 2], [2]])) for _ in range(3)]
    return [Flat("cardinality", (*items, *totals), ([1] * 5, [0, 1, 2]))]


def _n_values(m):
    terms = [m.some(range(5), 3) for _ in range(5)]
    return [Flat("n_values", (*terms, m.span(m.choice([1, 3, 4]), 5, 2)), m.values(0, 1))]


def _regular(m):
    scope, rows = m.terms(3, 4), [step for step in product(range(3), range(-1, 4), range(3)) if m.random() < 0.25]
    layers = _unrolled(Automaton(np.array(rows, np.int64).reshape(-1, 3), np.arange(3) == 1), len(scope))
    return [Flat("regular", scope, layers)] if all(map(len, layers)) else []


def _circuit(m):
    start, order = m.randint(0, 1), m.sample(range(6), 6)
    cycles = [order[:3], order[3:]] if m.random() < 0.5 else [order]
    successor = {node: cycle[place - 1] for cycle in cycles for place, node in enumerate(cycle)}
    scope = tuple(m.new({start + a for a in (successor[i], *m.sample(range(6), m.randint(0, 2)))}) for i in range(6))
    return [Flat("circuit", scope, (start,)), FlatAllDifferent(scope)]


def _sizes(m, count, least, most):
    return [m.span(least - 1, most, 2) if m.random() < 0.15 else m.new([m.randint(least, most)]) for _ in range(count)]


def _starts(m, count, end):
    return [m.new(range(m.randint(0, 1), m.choice([end // 2, end // 2, end]) + 1)) for _ in range(count)]


def _cumulative(m):
    scope = (*_starts(m, 4, m.choice([5, 7])), *_sizes(m, 4, 1, 3), *_sizes(m, 4, 1, 2), m.span(2, 3, 1))
    return [Flat("cumulative", scope, (True,))]


def _no_overlap(m):
    axes = m.randint(1, 2)
    scope = (*_starts(m, 4 * axes, 9 if axes == 1 else 3), *_sizes(m, 4 * axes, 1, 4 - axes))
    return [Flat("no_overlap", scope, (4, axes, m.random() < 0.5, True, False))]


MAKERS = {
    "table": _tables,
    "all_different": _all_different,
    "sum": _sum,
    "element": _element,
    "less": _less,
    "equal": _equal,
    "member": lambda m: [Flat("member", (*m.terms(1, 1), m.truth()), (Domain.of(m.values(1, 3)), m.randint(0, 1)))],
    "clause": _clause,
    "arithmetic": _arithmetic,
    "extremum": lambda m: [Flat("extremum", m.terms(3, 4), (m.choice([-1, 1]),))],
    "lex": lambda m: [Flat("lex", m.terms(*[m.choice([2, 4, 6])] * 2), (m.randint(0, 1),))],
    "precedence": lambda m: [
        Flat("precedence", m.terms(3, 4), (m.choice([[0, 1, 2], m.values(1, 3)]), m.random() < 0.4))
    ],
    "channel": _channel,
    "count": lambda m: [Flat("count", (*m.terms(2, 4), m.some(range(5))), Domain.of(m.values(1, 3)))],
    "cardinality": _cardinality,
    "n_values": _n_values,
    "bin_packing": lambda m: _loads(m, "bin_packing", 3),
    "regular": _regular,
    "circuit": _circuit,
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "different_lists": lambda m: [
        Flat("different_lists", tuple(m.truth() for _ in range(6)), m.choice([(2, 0), (2, 1, 0, 1)]))
    ],
}


@cache
def problem(kind, seed):
    """Domains and constraints."""
    maker = Maker(f"{kind} {seed}", is_wide=seed % 8 == 7)
    return maker.domains, MAKERS[kind](maker)


def network_of(domains, constraints):
    network = Model({f"x{x}": domain for x, domain in enumerate(domains)}, []).network()
    return replace(network, _globals=tuple(constraints), _is_mixed=True, _prepared={})
