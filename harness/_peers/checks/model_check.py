"""Checks a solution against a model."""

import re
from collections.abc import Sequence
from itertools import chain, islice

import numpy as np

from harness._peers.checks.instantiations import assignment
from harness._peers.checks.outcomes import IncompleteSolutionError, Right, UncheckableError
from solver import UnsupportedError
from solver._api.models import check, cost_of, holds
from solver._model.model import Model
from solver._model.rules import Ranges, Rule
from solver.instances import WrongSolutionError

_MOST_TRIED = 10_000  # values, for a variable that was given none


def check_against(model: Model, text: str, written_names: Sequence[str] | None = None) -> Right:
    """With `written_names`, the solver was given our rewrite, whose further variables it may leave out."""
    if not all(domain.size for domain in set(model.domains)):
        raise WrongSolutionError("the instance has an empty domain")
    names = (written_names or model.names)[: len(model.names)]
    given = assignment(text, [names, written_names or names], {} if written_names else model.arrays)
    try:
        values = _values(model, [given.get(name) for name in names], has_symbols=not written_names)
        if values is None:
            raise UncheckableError
        check(model, np.array([values], np.int64))
        cost = model.objective and cost_of(model.objective, dict(zip(model.names, values, strict=True)))
    except UnsupportedError:  # its numbers are too large to work out
        raise UncheckableError from None
    return Right(cost if isinstance(cost, int) else None)  # no convention says how a lexicographic one is printed


def _values(model: Model, words: list[str | None], *, has_symbols: bool) -> list[int] | None:
    """None if only the solver knows what it means: it printed a number of its own for a symbol, or no value where we
    find none that is allowed."""
    unary: dict[int, list[Rule]] = {}
    for x, _, rule in model.binaries[model.binaries[:, 0] == model.binaries[:, 1]].tolist():
        unary.setdefault(x, []).append(model.rules[rule])
    values = []
    for x, word in enumerate(words):
        symbols = model.symbols_of(x) if has_symbols else {}
        if word is None:
            value = _any_value(model, x, unary.get(x, []))
        elif symbols and (word in symbols or word.isdecimal()):
            value = symbols.get(word)
        elif not symbols and re.fullmatch(r"[+-]?\d{1,19}", word) and abs(int(word)) < 2**63:
            value = int(word)
        else:
            raise IncompleteSolutionError(f"{model.names[x]} = {word[:30]} is outside its domain")
        if value is None:
            return None
        values.append(value)
    return values


def _any_value(model: Model, x: int, rules: list[Rule]) -> int | None:
    """One that its unary constraints allow, since solvers take those into the domain."""
    domain = model.domains[x]
    edges = (a for rule in rules if isinstance(rule, Ranges) for low, high in rule.intervals for a in (low, high + 1))
    for a in chain(islice(domain, _MOST_TRIED), filter(domain.__contains__, edges), domain.highs):
        if all(holds(rule, a, a) for rule in rules):
            return a
    return domain.lows[0] if domain.size <= _MOST_TRIED else None
