"""Turns a rule and two domains into a Boolean matrix, with numpy.

Arithmetic is exact. Each term carries a bound on its magnitude, and one that might leave 64 bits is computed
with Python's integers.
"""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from solver._flatten.differences import depends_on_difference
from solver._model import limits
from solver._model.expressions import Expression
from solver._model.rules import STAR, Formula, Ranges, Rule, Table, Values

Matrix = NDArray[np.bool_]
_CELLS_AT_ONCE = 2**20
_FEW_CELLS = 2**13


def packed_matrix(rule: Rule, xs: Values, ys: Values) -> NDArray[np.uint8]:
    """A row for each value of x, in which bit b tells whether it goes with the b-th value of y."""
    step = max(1, (64 if isinstance(rule, Table) else 1) * _CELLS_AT_ONCE // max(1, len(ys)))
    rows_of = _by_difference(rule, xs, ys) or (lambda some: _matrix(rule, some, ys))
    blocks = (rows_of(xs[at : at + step]) for at in range(0, max(1, len(xs)), step))
    return np.concatenate([np.packbits(block, axis=1, bitorder="little") for block in blocks])


def table_matrices(tables: Sequence[Table], xs: Values, ys: Values) -> Matrix:
    """A matrix for each, over domains that are not empty."""
    listed = np.zeros((len(tables), len(xs), len(ys)), np.bool_)
    pairs = tables[0].pairs if len(tables) == 1 else np.concatenate([table.pairs for table in tables])
    owners = np.arange(len(tables), dtype=np.int32).repeat([len(table.pairs) for table in tables])
    a, b = pairs.T
    rows, columns = xs[:-1].searchsorted(a), ys[:-1].searchsorted(b)
    in_x, in_y = xs[rows] == a, ys[columns] == b
    inside = in_x & in_y
    listed[owners[inside], rows[inside], columns[inside]] = True
    if pairs.min(initial=0) == STAR:
        whole_row, whole_column = in_x & (b == STAR), in_y & (a == STAR)
        listed[owners[whole_row], rows[whole_row], :] = True
        listed[owners[whole_column], :, columns[whole_column]] = True
        listed[owners[(a == STAR) & (b == STAR)]] = True
    listed ^= np.array([not table.supports for table in tables])[:, None, None]
    return listed


def allowed_values(rule: Rule, xs: Values) -> Matrix:
    """Which values satisfy a rule whose scope is one variable, perhaps named twice."""
    if isinstance(rule, Formula):
        return np.broadcast_to(_truth(rule, xs, xs), xs.shape)
    if isinstance(rule, Ranges):
        listed = np.zeros(len(xs), np.bool_)
        for low, high in rule.intervals:
            listed[np.searchsorted(xs, low) : np.searchsorted(xs, high, "right")] = True
    else:
        a, b = rule.pairs.T
        diagonal = np.maximum(a, b)[(a == b) | (a == STAR) | (b == STAR)]
        listed = np.isin(xs, diagonal) | (diagonal == STAR).any()
    return listed if rule.supports else ~listed


def evaluate(expression: Expression, columns: dict[str, Values], count: int) -> tuple[NDArray[Any], Matrix]:
    """An expression's value in each of `count` rows, and whether it has one there."""
    scope = {name: _Term(values, int(np.abs(values).max(initial=0))) for name, values in columns.items()}
    term = _evaluate(expression, scope)
    return np.broadcast_to(term.value, count), np.broadcast_to(term.defined, count)


def _by_difference(rule: Rule, xs: Values, ys: Values) -> Callable[[Values], Matrix] | None:
    """Where it pays, a formula of x - y is evaluated once for each difference. Rows are windows on the result."""
    if not isinstance(rule, Formula) or len(xs) * len(ys) <= _FEW_CELLS:
        return None
    x_span, y_span = int(xs[-1]) - int(xs[0]) + 1, int(ys[-1]) - int(ys[0]) + 1
    if x_span > 8 * len(xs) or y_span > 8 * len(ys) or not depends_on_difference(rule.expression):
        return None
    descending = xs[-1] - ys[0] - np.arange(x_span + y_span - 1)
    truth = np.broadcast_to(_truth(rule, descending, np.zeros(1, np.int64)), descending.shape).copy()
    windows = sliding_window_view(truth, y_span)
    if y_span == len(ys):
        return lambda some: windows[xs[-1] - some]
    return lambda some: windows[xs[-1] - some].take(ys - ys[0], axis=1)


def _matrix(rule: Rule, xs: Values, ys: Values) -> Matrix:
    listed = np.zeros((len(xs), len(ys)), np.bool_)
    if not listed.size:
        return listed
    if isinstance(rule, Formula):
        return listed | _truth(rule, xs[:, None], ys[None, :])
    assert isinstance(rule, Table)
    return np.asarray(table_matrices([rule], xs, ys)[0])


class _Term(NamedTuple):
    value: Any
    bound: int
    defined: Any = True  # false where a division by zero was needed


def _truth(rule: Formula, xs: Values, ys: Values) -> Matrix:
    scope = {name: _Term(values, int(np.abs(values).max(initial=0))) for name, values in (("x", xs), ("y", ys))}
    term = _evaluate(rule.expression, scope)
    return np.asarray((term.value != 0) & term.defined, np.bool_)


def _evaluate(node: Expression, scope: dict[str, _Term]) -> _Term:
    if isinstance(node, str):
        return scope[node]
    if isinstance(node, int):
        return _Term(np.array([node], np.int64), abs(node))
    name, operands = str(node[0]), node[1:]
    if name in ("in", "notin"):
        assert isinstance(operands[1], tuple)
        operands = (operands[0], *operands[1][1:])
    terms = [_evaluate(operand, scope) for operand in operands]
    if name == "if":
        test, then, otherwise = terms
        taken = test.value != 0
        defined = test.defined & np.where(taken, then.defined, otherwise.defined)
        return _Term(np.where(taken, then.value, otherwise.value), max(then.bound, otherwise.bound), defined)

    values = [term.value for term in terms]
    defined = reduce(operator.and_, [term.defined for term in terms])
    if name in _LOGIC:
        return _Term(np.asarray(_LOGIC[name](*values), np.int64), 1, defined)
    compute, bound_of = _ARITHMETIC[name]
    bound = bound_of([term.bound for term in terms])
    limits.ARITHMETIC_BITS.check(bound.bit_length())
    if bound.bit_length() > 62:
        values = [value.astype(object) for value in values]
    if name in ("div", "mod"):
        defined = defined & (values[1] != 0)
        values[1] = np.where(values[1] == 0, 1, values[1])
    elif name == "pow":
        defined = defined & ((values[0] != 0) | (values[1] >= 0))
    return _Term(compute(*values), bound, defined)


def _fold(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(function, values)


def _divide(a: Any, b: Any) -> Any:
    return np.sign(a) * np.sign(b) * (abs(a) // abs(b))


def _power(a: Any, b: Any) -> Any:
    return np.where((b < 0) & (abs(a) != 1), 0, a ** abs(b))


def _power_bound(bounds: list[int]) -> int:
    base, exponent = bounds
    limits.ARITHMETIC_BITS.check((base.bit_length() - 1) * exponent)
    return int(max(base, 1) ** exponent)


def _member(a: Any, *members: Any) -> Any:
    return reduce(operator.or_, (a == member for member in members), np.zeros(a.shape, np.bool_))


_ARITHMETIC: dict[str, tuple[Callable[..., Any], Callable[[list[int]], int]]] = {
    "neg": (operator.neg, max),
    "abs": (abs, max),
    "sqr": (lambda a: a * a, lambda bounds: bounds[0] ** 2),
    "add": (_fold(operator.add), sum),
    "sub": (operator.sub, sum),
    "dist": (lambda a, b: abs(a - b), sum),
    "mul": (_fold(operator.mul), lambda bounds: prod(max(bound, 1) for bound in bounds)),
    "div": (_divide, max),
    "mod": (lambda a, b: np.sign(a) * (abs(a) % abs(b)), max),
    "pow": (_power, _power_bound),
    "min": (_fold(np.minimum), max),
    "max": (_fold(np.maximum), max),
}
_LOGIC: dict[str, Callable[..., Any]] = {
    "lt": operator.lt,
    "le": operator.le,
    "ge": operator.ge,
    "gt": operator.gt,
    "eq": lambda a, *rest: reduce(operator.and_, (a == b for b in rest)),
    "ne": lambda *values: reduce(operator.and_, (a != b for a, b in combinations(values, 2))),
    "not": lambda a: a == 0,
    "and": lambda *values: reduce(operator.and_, (a != 0 for a in values)),
    "or": lambda *values: reduce(operator.or_, (a != 0 for a in values)),
    "xor": lambda *values: reduce(operator.xor, (a != 0 for a in values)),
    "iff": lambda a, *rest: reduce(operator.and_, ((a != 0) == (b != 0) for b in rest)),
    "imp": lambda a, b: (a == 0) | (b != 0),
    "in": _member,
    "notin": lambda *values: ~_member(*values),
}
