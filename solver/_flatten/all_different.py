"""allDifferent: the propagator on three or more variables, and pairs where values are excepted."""

from solver._flatten.flattener import Flattener
from solver._model.constraints import AllDifferent
from solver._model.expressions import Expression
from solver._network.flat_globals import FlatAllDifferent


def flatten(flat: Flattener, constraint: AllDifferent) -> None:
    excepted: Expression = ("set", *constraint.excepted)
    if len(constraint.terms) == 2:
        one, other = constraint.terms
        differ: Expression = ("ne", one, other)
        flat.require(("or", differ, ("in", one, excepted)) if constraint.excepted else differ)
        return
    constants = [term for term in constraint.terms if isinstance(term, int) and term not in constraint.excepted]
    names = [flat.variable(term) for term in constraint.terms if not isinstance(term, int)]
    if len(set(constants)) < len(constants):
        flat.require(0)
    if constants:
        free = flat.binaries.formula(("notin", "x", ("set", *constants)))
        for x in map(flat.number, names):
            flat.binaries.post(free, x, x)
    if constraint.excepted:
        rule = flat.binaries.formula(("or", ("ne", "x", "y"), ("in", "x", excepted)))
        flat.binaries.post_pairs(rule, [flat.number(name) for name in names])
    elif len(set(names)) < len(names):
        flat.require(0)
    elif len(names) == 2:
        flat.require(("ne", *names))
    elif len(names) > 2:
        flat.add(FlatAllDifferent(tuple(map(flat.number, names))))
