"""Constraints that count: clause, count, cardinality and nValues, as sums of tests."""

from collections import defaultdict

from solver._flatten.flattener import Flattener
from solver._flatten.logic import among, any_of, count_true, require_any, union
from solver._model.constraints import AllDifferent, AllEqual, Cardinality, Clause, Condition, Count, NValues, Sum, Terms
from solver._model.expressions import Expression

_MOST_VALUES_TESTED = 64  # past this, and past one for each pair of terms, nValues compares the terms instead


def clause(flat: Flattener, c: Clause) -> None:
    def truth(term: Expression) -> Expression:
        values = flat.values(term)
        return term if ((values == 0) | (values == 1)).all() else ("ne", term, 0)

    require_any(flat, [truth(term) for term in c.true], [truth(term) for term in c.false])


def count(flat: Flattener, c: Count) -> None:
    constants = [value for value in c.values if isinstance(value, int)]
    others = [value for value in c.values if not isinstance(value, int)]

    def counted(term: Expression) -> Expression:
        tests = [among(term, constants)] if constants else []
        return any_of(flat, tests + [("eq", term, value) for value in others])

    count_true(flat, [counted(term) for term in c.terms], c.condition)


def cardinality(flat: Flattener, c: Cardinality) -> None:
    takers = _takers(flat, c.terms)
    for value, occurs in zip(c.values, c.occurs, strict=True):
        terms = takers.get(value, []) if isinstance(value, int) else c.terms
        count(flat, Count(terms, [value], Condition("in" if isinstance(occurs, range) else "eq", occurs)))
    constants = {value for value in c.values if isinstance(value, int)}
    if c.closed:
        for term in c.terms:
            others = [("eq", term, value) for value in c.values if not isinstance(value, int)]
            require_any(flat, [among(term, sorted(constants)), *others])

    # Implied, but the counts do not see it one by one: together they cannot exceed the number of terms.
    totals = [occurs for occurs in c.occurs if not isinstance(occurs, range)]
    if len(constants) == len(c.values) == len(totals) > 1:
        exact = c.closed or constants.issuperset(takers)
        flat.post(Sum(totals, [1] * len(totals), Condition("eq" if exact else "le", len(c.terms))))


def n_values(flat: Flattener, c: NValues) -> None:
    terms = list(dict.fromkeys(c.terms))
    if len(terms) > 1 and not c.excepted:
        asked = (c.condition.operator, c.condition.operand)
        if asked in (("gt", 1), ("ge", 2), ("ne", 1)):
            return require_any(flat, [("ne", terms[0], term) for term in terms[1:]])
        if asked in (("eq", 1), ("le", 1), ("lt", 2)):
            return flat.post(AllEqual(terms))
        if asked in (("eq", len(terms)), ("ge", len(terms)), ("gt", len(terms) - 1)):
            return flat.post(AllDifferent(terms))

    tests: list[Expression] = []
    if len(union(flat, terms)) <= max(_MOST_VALUES_TESTED, len(terms) ** 2):
        for value, takers in _takers(flat, terms).items():
            if value not in c.excepted:
                tests.append(any_of(flat, [("eq", term, value) for term in takers]))
    else:  # Few terms with many values: count the terms that repeat no earlier one.
        for i, term in enumerate(terms):
            repeats = [among(term, c.excepted), *[("eq", earlier, term) for earlier in terms[:i]]]
            tests.append(("not", any_of(flat, repeats)))
    return count_true(flat, tests, c.condition)


def _takers(flat: Flattener, terms: Terms) -> dict[int, list[Expression]]:
    """For each value, the terms that may take it."""
    takers = defaultdict(list)
    for term in terms:
        for value in flat.listed(term):
            takers[value].append(term)
    return takers
