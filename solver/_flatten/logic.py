"""What the decompositions are built from: tests, which are terms worth 0 or 1, and disjunctions of them."""

from collections.abc import Iterable

import numpy as np

from solver._flatten.flattener import Flattener
from solver._model.constraints import Condition, Extension, Sum, Terms
from solver._model.expressions import Expression, names
from solver._model.rules import STAR, Values

_LONGEST_TABLE = 32  # a longer disjunction is a sum, or is cut into pieces


def table(flat: Flattener, *rows: tuple[int, ...]) -> Values:
    """Equal rows give the same array, so that their constraints share it."""
    key = "rows", rows
    if key not in flat.cache:
        flat.cache[key] = np.array(rows, np.int64)
    tuples: Values = flat.cache[key]
    return tuples


def is_binary(terms: Iterable[Expression]) -> bool:
    """Whether the terms mention two variables at most."""
    return len({name for term in terms for name in names(term)}) <= 2


def union(flat: Flattener, terms: Terms) -> list[int]:
    """The values that any of the terms may take, ascending."""
    return sorted({a for term in terms for a in flat.listed(term)})


def among(term: Expression, values: Iterable[Expression]) -> Expression:
    members = list(dict.fromkeys(values))
    if not members:
        return 0
    return ("eq", term, members[0]) if len(members) == 1 else ("in", term, ("set", *members))


def require_index(flat: Flattener, term: Expression, start: int, length: int) -> None:
    flat.require(("and", ("ge", term, start), ("lt", term, start + length)))


def count_true(flat: Flattener, tests: Terms, condition: Condition) -> None:
    if tests:
        flat.post(Sum(tests, [1] * len(tests), condition))
    else:
        flat.satisfy(0, condition)


def require_any(flat: Flattener, tests: Terms, untrue: Terms = ()) -> None:
    """One of the tests holds, or one of `untrue` does not."""
    tests = [test for test in tests if test != 0]
    terms = [*tests, *untrue]
    if is_binary(terms):
        flat.require(("or", 0, *tests, *[("not", test) for test in untrue]))
    elif len(terms) <= _LONGEST_TABLE:
        flat.post(Extension(terms, table(flat, (0,) * len(tests) + (1,) * len(untrue)), supports=False))
    else:
        flat.post(Sum(terms, [1] * len(tests) + [-1] * len(untrue), Condition("gt", -len(untrue))))


def any_of(flat: Flattener, tests: Terms) -> Expression:
    """A test of whether one of the tests holds."""
    if len(tests) <= 1:
        return tests[0] if tests else 0
    if is_binary(tests):
        return ("or", *tests)
    n = len(tests)
    if n > _LONGEST_TABLE:
        return any_of(flat, [any_of(flat, tests[i : i + _LONGEST_TABLE]) for i in range(0, n, _LONGEST_TABLE)])
    result = flat.fresh(np.arange(2))
    one_holds = [(STAR,) * i + (1,) + (STAR,) * (n - 1 - i) + (1,) for i in range(n)]
    flat.post(Extension([*tests, result], table(flat, (0,) * (n + 1), *one_holds), supports=True))
    return result
