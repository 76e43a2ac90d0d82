"""Checks solutions against a model, one assignment at a time and with Python's integers."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from solver._check.terms import Assignment, value_of
from solver._errors import WrongSolutionError
from solver._model.binaries import NOBODY
from solver._model.constraints import Condition, Constraint
from solver._model.model import Model
from solver._model.rules import STAR, Formula, Ranges, Rule, Table, Values

_PARTNERS_KEPT = 1024


def check(model: Model, solutions: Values) -> None:
    """Raise `WrongSolutionError` unless each row, a value for every variable, is a solution.

    Any further columns, of auxiliary variables, are ignored.
    """
    _check_binary(model, solutions)
    if model.constraints:
        if model not in _CHECKERS:
            _CHECKERS[model] = _Checker(model.numbers, model.constraints)
        _CHECKERS[model].check(solutions)


def _check_binary(model: Model, solutions: Values) -> None:
    single = solutions[0].tolist() if len(solutions) == 1 else None
    for x, domain in enumerate(model.domains):
        for value in (single[x],) if single else np.unique(solutions[:, x]).tolist():
            if value not in domain:
                raise WrongSolutionError(f"{model.names[x]} = {value} is outside its domain")
    partners = lru_cache(_PARTNERS_KEPT)(_partners)
    passed: set[tuple[int, int, int]] = set()
    for x, y, rule in model.binaries.tolist():
        if x == NOBODY:
            pairs = [(0, 0)]
        else:
            pairs = [(single[x], single[y])] if single else _distinct_pairs(solutions[:, x], solutions[:, y])
        for a, b in pairs:
            if (rule, a, b) not in passed and not holds(model.rules[rule], a, b, partners):
                where = "no variable" if x == NOBODY else f"{model.names[x]} = {a}, {model.names[y]} = {b}"
                raise WrongSolutionError(f"a constraint is broken by {where}")
            passed.add((rule, a, b))


def _distinct_pairs(xs: Values, ys: Values) -> list[tuple[int, int]]:
    changes = np.ones(len(xs), np.bool_)  # successive solutions mostly agree
    changes[1:] = (xs[1:] != xs[:-1]) | (ys[1:] != ys[:-1])
    return list(set(zip(xs[changes].tolist(), ys[changes].tolist(), strict=True)))


def _partners(table: Table, a: int) -> list[int]:
    """The values that are listed beside a."""
    firsts = table.pairs[:, 0]
    return list(table.pairs[:, 1][(firsts == a) | (firsts == STAR)].tolist())


def holds(rule: Rule, a: int, b: int, partners: Callable[[Table, int], list[int]] = _partners) -> bool:
    if isinstance(rule, Formula):
        try:
            return bool(value_of(rule.expression, {"x": a, "y": b}))
        except ZeroDivisionError:
            return False
    if isinstance(rule, Ranges):
        return any(low <= a <= high for low, high in rule.intervals) == rule.supports
    listed = partners(rule, a)
    return (b in listed or STAR in listed) == rule.supports


class _Checker:
    """Kept with its model, since a count hands over its solutions in many batches."""

    def __init__(self, numbers: dict[str, int], constraints: Sequence[Constraint]) -> None:
        from solver._check.definitions import Judge

        self._numbers = numbers
        self._constraints = constraints
        self._scopes: dict[Constraint, list[str]] = {}
        self._judge = Judge()

    def check(self, solutions: Values) -> None:
        single = [dict(zip(self._numbers, solutions[0].tolist(), strict=False))] if len(solutions) == 1 else None
        for constraint in self._constraints:
            for at in single or self._projections(constraint, solutions):
                if not self._judge.holds(constraint, at):
                    scope = self._scope(constraint)
                    where = ", ".join(f"{name} = {at[name]}" for name in scope[:20]) + ", ..." * (len(scope) > 20)
                    kind = type(constraint).__name__
                    raise WrongSolutionError(f"a constraint ({kind}) is broken by {where or 'no variable'}")

    def _projections(self, constraint: Constraint, solutions: Values) -> Iterator[Assignment]:
        scope = self._scope(constraint)
        rows = solutions[:, [self._numbers[name] for name in scope]]
        changes = np.ones(len(rows), np.bool_)
        changes[1:] = (rows[1:] != rows[:-1]).any(axis=1)
        return (dict(zip(scope, row, strict=True)) for row in set(map(tuple, rows[changes].tolist())))

    def _scope(self, constraint: Constraint) -> list[str]:
        """Every word in it that names a variable. An operator or a state of the same name does no harm."""
        if constraint not in self._scopes:
            self._scopes[constraint] = [word for word in dict.fromkeys(_words(constraint)) if word in self._numbers]
        return self._scopes[constraint]


_CHECKERS: WeakKeyDictionary[Model, _Checker] = WeakKeyDictionary()


def _words(part: object) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    elif isinstance(part, Constraint | Condition):
        yield from _words(list(vars(part).values()))
    elif isinstance(part, Sequence) and not isinstance(part, range):
        for inner in part:
            yield from _words(inner)
