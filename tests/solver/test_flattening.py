"""The flattened network, enumerated without the engine, has exactly the solutions of the stated constraints."""

import random
import re
from itertools import product
from math import prod

import numpy as np
import pytest

from solver._api.flattening import flatten
from solver._check.definitions import Judge
from solver._errors import UnsupportedError
from solver._flatten import extension
from solver._model import constraints as s
from solver._model import limits
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.expressions import ARITY, parse
from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent, FlatSum, FlatTable
from tests.support.reference.flat_meanings import holds, satisfying
from tests.support.thresholds import flatten_as_if_large

NAMES = "wxyz"


def draft_of(domains):
    draft = Draft()
    for name, values in domains.items():
        draft.variable(name, Domain.of(values))
    return draft


def solutions(network):
    """Over the source's variables, with a repeat for each further way to extend one."""
    if network._contradictory:
        return []
    domains = [network._values(x).tolist() for x in range(len(network._domain_of))]
    constraints = []
    for flat in network._globals:
        if isinstance(flat, FlatTable):
            allowed = set(satisfying(flat, [domains[x] for x in flat.scope]))
            constraints.append((flat.scope, lambda row, allowed=allowed: tuple(row) in allowed))
            continue
        open_places = [x for x in flat.scope if len(domains[x]) > 1]
        assert len(set(open_places)) == len(open_places)
        constraints.append((flat.scope, lambda row, flat=flat: holds(flat, row)))
    for (x, y), relation in zip(network._pairs.tolist(), network._relation_of, strict=True):
        allowed = {(domains[x][a], domains[y][b]) for a, b in np.argwhere(network._relations[relation].matrix())}
        constraints.append(((x, y), lambda row, allowed=allowed: tuple(row) in allowed))
    found, done, named = [{}], set(), len(network.names)
    while len(done) < len(domains):
        due = {x: [c for c in constraints if set(c[0]) - done == {x}] for x in range(len(domains)) if x not in done}
        x = (
            len(done)
            if len(done) < named
            else min(due, key=lambda x: (len(domains[x]) > 1, not due[x], len(domains[x])))
        )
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


@pytest.mark.parametrize("level", ["small", "large"])
@pytest.mark.parametrize("kind", ["intension", "extension", "allDifferent", "sum", "element"])
def test_solutions_are_kept(kind, level, monkeypatch, seeds=range(40)):
    if level != "small":
        flatten_as_if_large(monkeypatch)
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
    assert ([type(each) for each in mixed._globals], mixed.decomposed) == ([FlatAllDifferent, FlatSum], ())


def test_a_group_shares_its_table():
    draft = draft_of(dict.fromkeys(NAMES, range(20)))
    draft.post_expression(parse("eq(mod(w,x),y)"))
    draft.post_expression(parse("eq(z,mod(x,y))"))
    one, other = flatten(draft.model())._globals
    assert one.tuples is other.tuples
    assert len(one.tuples) == 20 * 19


def test_tables_with_the_same_tuples_may_have_different_key_columns(monkeypatch):
    monkeypatch.setattr(extension, "_LEAST_KEYED", 4)
    draft = draft_of({"a": range(4), "b": range(4), "c": range(2), "x": [0], "y": range(4), "z": [0]})
    tuples = np.array([(i, 3 - i, i % 2) for i in range(4)])
    for scope in ("abc", "xyz"):
        draft.state(s.Extension(list(scope), tuples, True))
    network = flatten(draft.model())
    assert (solutions(network), network._globals) == ([(*row, 0, 3, 0) for row in tuples.tolist()], ())


def test_what_is_binary_in_all_but_form_becomes_binary():
    draft = draft_of(dict.fromkeys(NAMES, range(3)))
    draft.post_expression(parse("and(lt(w,x),ne(y,z))"))
    draft.state(s.Sum(["w", "y", "w"], [1, 2, 3], s.Condition("le", 6)))
    draft.state(s.Element([2, 0, 1], ["x"], [0], [3], s.Condition("eq", "z")))
    network = flatten(draft.model())
    assert (len(network._pairs), network._globals, network._auxiliary) == (4, (), 0)


def kinds_of(domain, *expressions):
    draft = draft_of(dict.fromkeys(NAMES, domain))
    for expression in expressions:
        draft.post_expression(parse(expression))
    network = flatten(draft.model())
    return sorted([one.kind for one in network._globals] + ["arc"] * len(network._pairs))


def test_wide_pairs_get_propagators():
    wide = range(10**12)
    assert kinds_of(wide, "le(add(w,5),x)", "eq(add(w,x),y)", "ne(y,z)") == ["equal", "less", "sum"]
    assert kinds_of(wide, "or(le(add(w,5),x),le(add(x,3),w))", "gt(dist(y,z),4)") == ["less", "less"]


def test_products_and_tests_in_a_sum_cost_no_table_and_are_shared():
    sums = "le(add(mul(w,x),eq(w,y),lt(x,z),y),9)", "ge(add(mul(x,w),ne(y,w),ge(x,z),z),2)"
    assert kinds_of(range(5), *sums) == ["arithmetic", "equal", "less", "sum", "sum"]


def test_the_deepest_nesting_is_split():
    draft, term = draft_of(dict.fromkeys(NAMES, range(30))), "w"
    for level in range(limits.NESTING.most - 2):
        term = f"dist({term},{NAMES[level % 4]})"
    draft.post_expression(parse(f"gt({term},3)"))
    assert flatten(draft.model()).decomposed == ("intension",)


@pytest.mark.parametrize(
    ("expression", "limit"),
    [("eq(pow(w,neg(x)),y)", limits.ARITHMETIC_BITS), (f"eq(add(mul(w,{2**55}),x),y)", limits.SUM_BITS)],
)
def test_limits(expression, limit):
    with pytest.raises(UnsupportedError, match=re.escape(limit.what)):
        kinds_of(range(-2000, 2000), expression)
