"""The flattened network, enumerated without the engine, has exactly the solutions of the stated constraints."""

import random
from itertools import product
from math import prod

import numpy as np
import pytest

from solver._api.flattening import flatten
from solver._check.definitions import Judge
from solver._errors import UnsupportedError
from solver._flatten import element, extension, intension, linear, tables, terms
from solver._model import constraints as s
from solver._model import limits
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.expressions import ARITY, parse
from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatSum, FlatTable

NAMES = "wxyz"


def draft_of(domains):
    draft = Draft()
    for name, values in domains.items():
        draft.variable(name, Domain.of(values))
    return draft


def holds(flat, row):
    if isinstance(flat, FlatTable):
        return ((flat.tuples == row) | (flat.tuples == STAR)).all(axis=1).any() == flat.supports
    if isinstance(flat, FlatSum):
        return flat.low <= sum(a * b for a, b in zip(flat.coefficients, row, strict=True)) <= flat.high
    if isinstance(flat, FlatElement):
        assert 0 <= row[0] - flat.start < len(row) - 2
        return row[1] == row[2 + row[0] - flat.start]
    return len(set(row)) == len(row)


def solutions(network):
    """Over the source's variables, with a repeat for each further way to extend one."""
    if network._contradictory:
        return []
    domains = [network._values(x).tolist() for x in range(len(network._domain_of))]
    constraints = []
    for flat in network._globals:
        assert len(set(flat.scope)) == len(flat.scope) >= 3
        constraints.append((flat.scope, lambda row, flat=flat: holds(flat, row)))
    for (x, y), relation in zip(network._pairs.tolist(), network._relation_of, strict=True):
        allowed = {(domains[x][a], domains[y][b]) for a, b in np.argwhere(network._relations[relation].matrix())}
        constraints.append(((x, y), lambda row, allowed=allowed: tuple(row) in allowed))
    found, done, named = [{}], set(), len(network.names)
    while len(done) < len(domains):
        due = {x: [c for c in constraints if set(c[0]) - done == {x}] for x in range(len(domains)) if x not in done}
        x = len(done) if len(done) < named else min(due, key=lambda x: (not due[x], len(domains[x])))
        longer = ({**at, x: a} for at in found for a in domains[x])
        found = [at for at in longer if all(test([at[y] for y in scope]) for scope, test in due[x])]
        done.add(x)
    return sorted(tuple(at[x] for x in range(named)) for at in found)


def draw_term(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(NAMES) if rng.random() < 0.85 else rng.randint(-1, 2)
    operator = rng.choice([*sorted(set(ARITY) - {"set", "pow"}), "if", "div", "pow"])
    if operator in ("in", "notin"):
        members = [rng.choice([0, 1, 2, -1, rng.choice(NAMES)]) for _ in range(rng.randint(0, 3))]
        return (operator, draw_term(rng, depth - 1), ("set", *members))
    least, most = ARITY[operator]
    count = min(most, max(least, rng.choice([1, 2, 2, 2, 3])))
    return (operator, *(draw_term(rng, 0 if operator == "pow" else depth - 1) for _ in range(count)))


def draw(kind, rng):
    def some(count):
        return [draw_term(rng, rng.choice([0, 0, 1])) for _ in range(count)]

    operator = rng.choice(["lt", "le", "ge", "gt", "eq", "eq", "eq", "ne", "in", "notin"])
    sets = [range(rng.randint(-1, 1), 3), frozenset(rng.sample(range(-3, 5), 3))]
    condition = s.Condition(operator, rng.choice(sets) if operator.endswith("in") else some(1)[0])
    count = rng.randint(1, 4)
    if kind == "intension":
        term = draw_term(rng, rng.choice([2, 2, 3]))
        return s.Intension(rng.choice([term, ("eq", rng.choice(NAMES), term)]))
    if kind == "extension":
        rows = [rng.choices([STAR, -1, 0, 1, 2], k=count) for _ in range(rng.randint(0, 8))]
        return s.Extension(some(count), np.array(rows, np.int64).reshape(-1, count), rng.random() < 0.5)
    if kind == "allDifferent":
        return s.AllDifferent(some(count), rng.choice([(), (), (0,), (0, 1)]))
    if kind == "sum":
        return s.Sum(some(count), [rng.choice([-2, -1, 0, 1, 1, 2, 4, "w"]) for _ in range(count)], condition)
    lengths = rng.choice([[count], [2, 2]])
    entries = some(prod(lengths)) if rng.random() < 0.7 else rng.choices(range(3), k=prod(lengths))
    return s.Element(entries, some(len(lengths)), [rng.randint(0, 1) for _ in lengths], lengths, condition)


def shrink_thresholds(monkeypatch, level):
    """Treat small domains as large ones are treated."""
    for name in ("_TINY", "_SMALL", "_PAIR"):
        monkeypatch.setattr(intension, name, 4)
    monkeypatch.setattr(terms, "_EXACT", 0)
    monkeypatch.setattr(tables, "_FEW", 0)
    if level == "huge":

        def combinations(scope, names):
            sizes = [len(scope.values(name)) for name in names]
            return 2**40 if sum(size > 2 for size in sizes) > 1 else prod(sizes)

        monkeypatch.setattr(terms.Scope, "combinations", combinations)
        monkeypatch.setattr(element, "_SHORT", 0)
        monkeypatch.setattr(linear, "_NARROW", 0)
        monkeypatch.setattr(extension, "_EXPANDED", 6)


@pytest.mark.parametrize("level", ["small", "large", "huge"])
@pytest.mark.parametrize("kind", ["intension", "extension", "allDifferent", "sum", "element"])
def test_solutions_are_kept(kind, level, monkeypatch, seeds=range(40)):
    if level != "small":
        shrink_thresholds(monkeypatch, level)
    for seed in seeds:
        rng = random.Random(seed)
        domains = {x: rng.choice([[0, 1], [0, 1, 2], [-1, 0, 2], [1, 2], [-2, 1]]) for x in NAMES}
        constraint, draft, judge = draw(kind, rng), draft_of(domains), Judge()
        draft.state(constraint)
        rows = product(*domains.values())
        expected = [row for row in rows if judge.holds(constraint, dict(zip(NAMES, row, strict=True)))]
        assert solutions(flatten(draft.model(), prefer_binary=False)) == expected, (seed, constraint, domains)


def test_all_different_is_a_propagator_only_beside_global_constraints():
    draft = draft_of(dict.fromkeys(NAMES, range(5)))
    draft.all_different(list(NAMES))
    assert draft.unconstrained() == set()
    binary = flatten(draft.model())
    assert (len(binary._pairs), binary._globals, binary.decomposed) == (6, (), ("allDifferent",))
    draft.post_expression(parse("eq(add(w,x),y)"))
    mixed = flatten(draft.model())
    assert ([type(each) for each in mixed._globals], mixed.decomposed) == ([FlatAllDifferent, FlatTable], ())


def test_a_group_shares_its_table():
    draft = draft_of(dict.fromkeys(NAMES, range(20)))
    draft.post_expression(parse("eq(dist(w,x),y)"))
    draft.post_expression(parse("eq(z,dist(x,y))"))
    one, other = flatten(draft.model())._globals
    assert one.tuples is other.tuples
    assert len(one.tuples) == 400


def test_what_is_binary_in_all_but_form_becomes_binary():
    draft = draft_of(dict.fromkeys(NAMES, range(3)))
    draft.post_expression(parse("and(lt(w,x),ne(y,z))"))
    draft.state(s.Sum(["w", "y", "w"], [1, 2, 3], s.Condition("le", 6)))
    draft.state(s.Element([2, 0, 1], ["x"], [0], [3], s.Condition("eq", "z")))
    network = flatten(draft.model())
    assert (len(network._pairs), network._globals, network._auxiliary) == (4, (), 0)


def test_huge_pairs_become_sums_beside_global_constraints():
    draft = draft_of(dict.fromkeys(NAMES, range(200_000)))
    draft.post_expression(parse("le(add(w,5),x)"))
    draft.post_expression(parse("eq(add(w,x),y)"))
    assert [type(each) for each in flatten(draft.model())._globals] == [FlatSum, FlatSum]


def test_the_deepest_nesting_is_split():
    draft, term = draft_of(dict.fromkeys(NAMES, range(30))), "w"
    for level in range(limits.NESTING.most - 2):
        term = f"dist({term},{NAMES[level % 4]})"
    draft.post_expression(parse(f"gt({term},3)"))
    assert flatten(draft.model()).decomposed == ("intension",)


@pytest.mark.parametrize(
    ("expression", "limit"),
    [("eq(mul(w,x),y)", limits.EXPANSION), (f"eq(add(mul(w,{2**55}),x),y)", limits.SUM_BITS)],
)
def test_limits(expression, limit):
    draft = draft_of(dict.fromkeys(NAMES, range(10_000)))
    draft.post_expression(parse(expression))
    with pytest.raises(UnsupportedError, match=limit.what):
        flatten(draft.model())
