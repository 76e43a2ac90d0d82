"""allDifferent: the propagator on three or more variables, and pairs where values are excepted."""

from solver._flatten.flattener import Model
from solver._model.constraints import AllDifferent
from solver._model.expressions import Expression
from solver._network.flat_globals import Distinct


def lower(model: Model, constraint: AllDifferent) -> None:
    excepted: Expression = ("set", *constraint.excepted)
    if len(constraint.terms) == 2:
        one, other = constraint.terms
        differ: Expression = ("ne", one, other)
        model.require(("or", differ, ("in", one, excepted)) if constraint.excepted else differ)
        return
    constants = [term for term in constraint.terms if isinstance(term, int) and term not in constraint.excepted]
    names = [model.variable(term) for term in constraint.terms if not isinstance(term, int)]
    if len(set(constants)) < len(constants):
        model.require(0)
    if constants:
        free = model.binaries.formula(("notin", "x", ("set", *constants)))
        for x in map(model.number, names):
            model.binaries.post(free, x, x)
    if constraint.excepted:
        rule = model.binaries.formula(("or", ("ne", "x", "y"), ("in", "x", excepted)))
        model.binaries.post_pairs(rule, [model.number(name) for name in names])
    elif len(set(names)) < len(names):
        model.require(0)
    elif len(names) == 2:
        model.require(("ne", *names))
    elif len(names) > 2:
        model.add(Distinct(tuple(map(model.number, names))))
