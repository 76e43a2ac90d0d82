"""Each decomposition by itself: what it posts is read by the checker's definitions, with no flattening or search."""

import random
from itertools import product

import numpy as np
import pytest
from solver._flatten.decompositions import DECOMPOSITIONS

from solver._check.definitions import Judge
from solver._check.terms import value_of
from solver._errors import UnsupportedError
from solver._flatten import comparing, counting, logic, scheduling
from solver._model import constraints as s
from solver._model import limits
from solver._model.expressions import names


class Recorder:
    """Stands in for `Flattener`."""

    def __init__(self, domains):
        self.domains, self.posted, self.cache = dict(domains), [], {}

    def is_partial(self, term):
        return False

    def post(self, c):
        if type(c) in DECOMPOSITIONS:
            DECOMPOSITIONS[type(c)](self, c)
        else:
            self.posted.append(c)

    def require(self, expression):
        self.post(s.Intension(expression))

    def satisfy(self, term, condition):
        self.post(s.Sum([term], [1], condition))

    def values(self, term):
        scope = list(set(names(term)))
        rows = product(*[self.domains[x] for x in scope])
        return np.array(sorted({value_of(term, dict(zip(scope, row, strict=True))) for row in rows}), np.int64)

    def listed(self, term):
        return self.values(term).tolist()

    def fresh(self, values):
        name = f"aux{len(self.domains)}"
        self.domains[name] = values.tolist()
        return name

    def variable(self, term):
        name = self.fresh(self.values(term))
        self.require(("eq", name, term))
        return name

    def solutions(self):
        order, judge = list(self.domains), Judge()
        due = [[] for _ in order]
        for c in self.posted:
            due[max((order.index(x) for x in strings(c) if x in order), default=0)].append(c)
        found = [{}]
        for x, constraints in zip(order, due, strict=True):
            longer = ({**at, x: a} for at in found for a in self.domains[x])
            found = [at for at in longer if all(judge.holds(c, at) for c in constraints)]
        return found


def strings(node):
    if hasattr(node, "__dict__"):
        node = list(vars(node).values())
    if isinstance(node, list | tuple):
        return [text for part in node for text in strings(part)]
    return [node] if isinstance(node, str) else []


def draw(kind, rng):
    def term():
        x, y = rng.choices("wxyz", k=2)
        return rng.choice([x] * 6 + [rng.randint(0, 2), ("sub", x, y)])

    def terms(n=None):
        if n is None:
            n = rng.choice([0, 1, 2, 3, 3, 4, 4])
        return rng.sample("wxyz", n) if rng.random() < 0.5 else [term() for _ in range(n)]

    def integers():
        return rng.choices(range(4), k=rng.randint(0, 3))

    def condition():
        operator = rng.choice(["lt", "le", "ge", "gt", "eq", "eq", "ne", "in", "notin"])
        if operator in ("in", "notin"):
            return s.Condition(operator, rng.choice([range(rng.randint(0, 1), 3), frozenset(integers())]))
        return s.Condition(operator, rng.choice([term(), rng.randint(0, 3)]))

    n, flag, start = rng.randint(0, 3), rng.random() < 0.5, rng.choice([0, 0, 1])
    lists = [terms(n if rng.random() < 0.9 else None) for _ in range(rng.randint(1, 3))]
    first = terms()
    arguments = {
        s.AllEqual: (terms(), integers()),
        s.DifferentLists: (lists, [rng.choices(range(2), k=n) for _ in range(rng.randint(0, 2))]),
        s.Extremum: (terms(), flag, condition()),
        s.Clause: (terms(n), terms(rng.randint(0, 2))),
        s.Count: (terms(), integers() + terms(rng.randint(0, 2)), condition()),
        s.Cardinality: (
            terms(),
            terms(n) if rng.random() < 0.3 else rng.choices(range(3), k=n),
            [rng.choice([term(), term(), range(3)]) for _ in range(n)],
            flag,
        ),
        s.NValues: (terms(), condition(), integers() if flag else []),
        s.Regular: (
            terms(),
            [(rng.choice("pqr"), rng.randint(0, 2), rng.choice("pqr")) for _ in range(10)],
            "p",
            frozenset(rng.sample("pqr", n)),
        ),
        s.Lex: (lists, rng.choice(["lt", "le", "ge", "gt"])),
        s.Precedence: (terms(), integers(), flag),
        s.Channel: (first, first, (start, start)) if flag else (terms(2), terms(n), (start, rng.randint(0, 1))),
        s.ChannelValue: (terms(), term(), start),
        s.Circuit: (terms(), start, term() if flag else None),
        s.NoOverlap: ([terms(start + 1) for _ in range(n)], [terms(start + 1) for _ in range(n)], flag),
        s.Cumulative: (terms(n), terms(n), terms(n), condition()),
    }
    return kind(*arguments[kind])


@pytest.mark.parametrize("kind", DECOMPOSITIONS, ids=lambda kind: kind.__name__)
def test_each_solution_extends_in_exactly_one_way(kind, monkeypatch):
    for seed in range(60):
        if seed == 30:  # from here on, in the form meant for large constraints
            monkeypatch.setattr(logic, "_LONGEST_TABLE", 2)
            monkeypatch.setattr(counting, "_MOST_VALUES_TESTED", 0)
            monkeypatch.setattr(comparing, "_MOST_TERMS_PAIRED", 1)
            monkeypatch.setattr(comparing, "_MOST_TUPLES_NUMBERED", 0)
            monkeypatch.setattr(scheduling, "_MOST_TIMED_TESTS", 0)
        rng = random.Random(seed)
        domains = {x: sorted(rng.sample(range(4), 3)) for x in "wxyz"}
        c, model = draw(kind, rng), Recorder(domains)
        model.post(c)
        rows = product(*domains.values())
        expected = [row for row in rows if Judge().holds(c, dict(zip("wxyz", row, strict=True)))]
        assert [tuple(at[x] for x in "wxyz") for at in model.solutions()] == expected, (c, domains)


def test_an_automaton_that_explodes_when_made_deterministic_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "ADDED_STATES", limits.ADDED_STATES._replace(most=100))
    one_is_tenth_from_last = [("0", 0, "0"), ("0", 1, "0"), ("0", 1, "1")]
    one_is_tenth_from_last += [(str(i), a, str(i + 1)) for i in range(1, 10) for a in (0, 1)]
    model = Recorder({f"x{i}": [0, 1] for i in range(20)})
    with pytest.raises(UnsupportedError, match="deterministic"):
        model.post(s.Regular(list(model.domains), one_is_tenth_from_last, "0", frozenset(["10"])))
