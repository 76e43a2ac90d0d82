"""A model becomes one of CP-SAT's."""

from ortools.sat.python import cp_model

from harness._peers.cpsat import constraints
from harness._peers.cpsat.terms import Linear, Terms
from solver import UnsupportedError
from solver._model.binaries import NOBODY
from solver._model.constraints import Extension
from solver._model.domain import Domain
from solver._model.expressions import Expression, substitute
from solver._model.model import Model, Objective
from solver._model.rules import Formula, Table

_OPERATORS = {"expression": "add", "sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}


def translated(model: Model) -> tuple[Terms, Linear | None]:
    """With the value of the objective, if there is one."""
    if not all(domain.size for domain in set(model.domains)):
        terms = Terms({})
        terms.require(0)
        return terms, None
    terms = Terms(dict(zip(model.names, model.domains, strict=True)))
    for x, y, number in model.binaries.tolist():
        rule, scope = model.rules[number], [] if x == NOBODY else [model.names[x], model.names[y]]
        if isinstance(rule, Formula):
            terms.require(substitute(rule.expression, dict(zip("xy", scope, strict=False)).__getitem__))
        elif isinstance(rule, Table):
            constraints.add(terms, Extension(scope, rule.pairs, rule.supports))
        else:
            listed = cp_model.Domain.from_intervals(Domain(rule.intervals).intervals())
            terms.cp.add_linear_expression_in_domain(
                terms.linear(scope[0]), listed if rule.supports else listed.complement()
            )
    for constraint in model.constraints:
        constraints.add(terms, constraint)
    if not model.objective:
        return terms, None
    cost = terms.linear(_cost(terms, model.objective))
    (terms.cp.maximize if model.objective.is_maximised else terms.cp.minimize)(cost)
    return terms, cost


def _cost(terms: Terms, goal: Objective) -> Expression:
    if goal.kind == "nValues":
        return constraints.distinct_values(terms, goal.weighted(), ())
    if goal.kind not in _OPERATORS:
        raise UnsupportedError(f"CP-SAT has no objective of type {goal.kind}")
    return (_OPERATORS[goal.kind], *goal.weighted())
