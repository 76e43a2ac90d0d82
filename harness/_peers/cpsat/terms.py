"""Expressions as CP-SAT's linear expressions and literals, with a variable for each operation that needs one.

A division by zero forbids an assignment, except in the branch that `if` does not take. So each term is translated
under `when`, the literals that hold where it is evaluated.
"""

import operator
from collections.abc import Callable, Mapping
from itertools import combinations, pairwise
from math import prod
from typing import Any

from ortools.sat.python import cp_model

from solver import UnsupportedError
from solver._model import limits
from solver._model.bounds import bounds, may_be_undefined
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression

Linear = Any  # an integer, or a linear expression of CP-SAT's
Literal = Any
When = tuple[Literal, ...]
Call = tuple[Expression, ...]

_COMPARISONS: dict[object, Callable[[Any, Any], Any]] = {
    name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "eq", "ne")
}
_OPPOSITE: dict[object, str] = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
_MOST_EXPONENTS = 128


class Terms:
    def __init__(self, domains: Mapping[str, Domain]) -> None:
        self.cp = cp_model.CpModel()
        self._domains = dict(domains)
        shared = {domain: cp_model.Domain.from_intervals(domain.intervals()) for domain in set(domains.values())}
        self.variables = {name: self.cp.new_int_var_from_domain(shared[domain], "") for name, domain in domains.items()}
        self._known: dict[object, Any] = {}

    def bounds(self, term: Expression) -> tuple[int, int]:
        return bounds(term, self._domains.__getitem__)

    def domain(self, term: Expression) -> Domain:
        """It has all the values that the term can take."""
        return self._domains[term] if isinstance(term, str) else Domain([self.bounds(term)])

    def may_be_undefined(self, term: Expression) -> bool:
        return may_be_undefined(term, self._domains.__getitem__)

    def fresh(self, low: int, high: int) -> Linear:
        limits.VALUE_BITS.check(max(-low, high).bit_length())
        return self.cp.new_int_var(low, high, "")

    def declare(self, domain: Domain) -> str:
        """A further variable, which terms may then name."""
        name = f"#{len(self._domains)}"
        self._domains[name] = domain
        self.variables[name] = self.cp.new_int_var_from_domain(cp_model.Domain.from_intervals(domain.intervals()), "")
        return name

    def require(self, term: Expression) -> None:
        match term:
            case ("and", *parts):
                for part in parts:
                    self.require(part)
            case (name, one, other) if name in _COMPARISONS:
                self.cp.add(_COMPARISONS[name](self.linear(one), self.linear(other)))
            case ("or", *parts):
                self.cp.add_bool_or([self.literal(part) for part in parts])
            case _:
                self.cp.add_bool_or([self.literal(term)])

    def variable(self, term: Expression, when: When = ()) -> Linear:
        """Or an integer. Most of CP-SAT's constraints take nothing else."""
        if not isinstance(term, tuple):
            return self.linear(term)
        return self._kept("variable", term, when, self._variable)

    def linear(self, term: Expression, when: When = ()) -> Linear:
        if not isinstance(term, tuple):
            return self.variables[term] if isinstance(term, str) else term
        return self.literal(term, when) if term[0] in LOGICAL else self._kept("linear", term, when, self._linear)

    def literal(self, term: Expression, when: When = ()) -> Literal:
        """True where the term is not 0."""
        if isinstance(term, str) and self.bounds(term) == (0, 1):
            return self.variables[term]
        is_truth = isinstance(term, tuple) and term[0] in LOGICAL
        return self._kept("literal", term if is_truth else ("ne", term, 0), when, self._literal)

    def _kept(self, form: str, term: Any, when: When, make: Callable[[Call, When], Any]) -> Any:
        if when and self.may_be_undefined(term):
            return make(term, when)
        if (form, term) not in self._known:
            self._known[form, term] = make(term, ())
        return self._known[form, term]

    def _variable(self, term: Call, when: When) -> Linear:
        value = self.linear(term, when)
        if isinstance(value, int | cp_model.IntVar):
            return value
        self.cp.add((result := self.fresh(*self.bounds(term))) == value)
        return result

    def _linear(self, term: Call, when: When) -> Linear:
        limits.VALUE_BITS.check(max(map(abs, self.bounds(term))).bit_length())  # CP-SAT's coefficients would wrap
        match term:
            case ("add", *operands):
                return cp_model.LinearExpr.sum([self.linear(operand, when) for operand in operands])
            case ("sub", a, b):
                return self.linear(a, when) - self.linear(b, when)
            case ("neg", a):
                return -self.linear(a, when)
            case ("mul", *operands) if sum(not isinstance(operand, int) for operand in operands) <= 1:
                factor = prod(operand for operand in operands if isinstance(operand, int))
                limits.VALUE_BITS.check(factor.bit_length())
                return factor * next((self.linear(x, when) for x in operands if not isinstance(x, int)), 1)
            case ("sqr", a):
                return self.linear(("mul", a, a), when)
            case ("dist", a, b):
                return self.linear(("abs", ("sub", a, b)), when)
            case ("pow", a, b):
                return self.linear(self._powers(a, b), when)
        return self._result(term, when)

    def _powers(self, base: Expression, exponent: Expression) -> Expression:
        """A case for each exponent."""
        if (exponents := self.domain(exponent)).size > _MOST_EXPONENTS or max(map(abs, self.bounds(exponent))) > 1024:
            raise UnsupportedError("the exponent of a power has too many values, or too large ones")
        result: Expression = 0
        for value in exponents:
            power: Expression = ("mul", *[base] * abs(value)) if value else ("add", 1, ("mul", 0, base))
            result = ("if", ("eq", exponent, value), power if value >= 0 else ("div", 1, power), result)
        return result

    def _result(self, term: Call, when: When) -> Linear:
        name, *operands = term
        result = self.fresh(*self.bounds(term))
        if name == "if":
            test = self.literal(operands[0], when)
            for branch, taken in ((operands[1], test), (operands[2], ~test)):
                self.cp.add(result == self.linear(branch, (*when, taken))).only_enforce_if([*when, taken])
        elif name in ("div", "mod"):
            self._divide(result, term, when)
        elif name == "mul":
            factors = [operands[0], ("mul", *operands[1:]) if len(operands) > 2 else operands[1]]
            self.cp.add_multiplication_equality(result, [self.variable(factor, when) for factor in factors])
        elif name == "abs":
            self.cp.add_abs_equality(result, self.linear(operands[0], when))
        else:
            add = self.cp.add_min_equality if name == "min" else self.cp.add_max_equality
            add(result, [self.linear(operand, when) for operand in operands])
        return result

    def _divide(self, result: Linear, term: Call, when: When) -> None:
        """CP-SAT truncates as XCSP3 does. Its divisor cannot be 0, and for a remainder must be positive."""
        name, dividend, by = term
        by = ("abs", by) if name == "mod" and self.bounds(by)[0] < 0 else by
        divisor, (low, high) = self.variable(by, when), self.bounds(by)
        if low <= 0 <= high:
            safe = self.variables[self.declare(Domain([(low, -1), (1, high if low else max(high, 1))]))]
            self.cp.add(safe == divisor).only_enforce_if(list(when))
            divisor = safe
        add = self.cp.add_division_equality if name == "div" else self.cp.add_modulo_equality
        add(result, self.variable(dividend, when), divisor)

    def _literal(self, term: Call, when: When) -> Literal:
        match term:
            case ("not", a):
                return ~self.literal(a, when)
            case ("notin", a, members):
                return ~self.literal(("in", a, members), when)
            case ("ne", a, b):
                return ~self.literal(("eq", a, b), when)
            case (name, a, b) if name in _COMPARISONS:
                sides = self.linear(a, when), self.linear(b, when)
                result = self.cp.new_bool_var("")
                self.cp.add(_COMPARISONS[name](*sides)).only_enforce_if(result)
                self.cp.add(_COMPARISONS[_OPPOSITE[name]](*sides)).only_enforce_if(~result)
                return result
            case ("or", *operands):
                return self._any([self.literal(operand, when) for operand in operands])
            case ("and", *operands):
                return ~self._any([~self.literal(operand, when) for operand in operands])
            case ("xor", *operands):
                result = self.cp.new_bool_var("")
                self.cp.add_bool_xor([~result, *(self.literal(operand, when) for operand in operands)])
                return result
        return self.literal(_simpler(term), when)

    def _any(self, literals: list[Literal]) -> Literal:
        result = self.cp.new_bool_var("")
        self.cp.add_bool_or(literals).only_enforce_if(result)
        self.cp.add_bool_and([~literal for literal in literals]).only_enforce_if(~result)
        return result


def _simpler(term: Call) -> Expression:
    match term:
        case ("imp", a, b):
            return "or", ("not", a), b
        case ("in", a, ("set", *members)):
            return ("or", *(("eq", a, member) for member in members)) if members else ("ne", a, a)
        case ("iff", *operands):
            return ("and", *(("not", ("xor", a, b)) for a, b in pairwise(operands)))
    pairs = pairwise(term[1:]) if term[0] == "eq" else combinations(term[1:], 2)
    return ("and", *((term[0], a, b) for a, b in pairs))
