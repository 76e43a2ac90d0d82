"""Makes a variable equal to a term whose outermost operator is neither linear nor logical."""

from solver._flatten.flattener import Flattener
from solver._flatten.tables import post_function
from solver._model import limits
from solver._model.constraints import Condition, Extremum, Sum
from solver._model.expressions import Expression
from solver._network.flat_globals import Flat, FlatElement


def define(flat: Flattener, result: str, term: tuple[Expression, ...]) -> None:
    def atom(operand: Expression) -> str:
        return flat.variable(operand, may_tabulate=False)

    match term:
        case ("if", test, then, otherwise):
            taken = flat.literal(test)
            branches = [_guarded(flat, otherwise, taken.negated().term()), _guarded(flat, then, taken.term())]
            flat.add(FlatElement(flat.scope([taken.name, result, *map(atom, branches[:: 2 * taken.truth - 1])]), 0))
        case ("min" | "max" as operator, *operands):
            flat.post(Extremum([*map(atom, operands)], operator == "max", Condition("eq", result)))
        case ("abs", ("sub", x, y)) | ("dist", x, y):
            _post(flat, "dist", atom(x), atom(y), result)
        case ("abs", x):
            _post(flat, "dist", atom(x), atom(0), result)
        case ("sqr", x):
            define(flat, result, ("mul", x, x))
        case ("mul", x, y) if x == y and flat.bounds(x)[0] < 0:
            _post(flat, "mul", atom(("abs", x)), atom(("abs", x)), result)
        case ("mul", *operands):
            _multiply(flat, sorted(map(atom, operands), key=lambda name: 0 not in flat.values(name)), result)
        case ("div" | "mod" as operator, x, y):
            _divide(flat, atom(x), y if isinstance(y, int) else atom(y), result, is_quotient=operator == "div")
        case ("pow", x, int(exponent)) if 0 < exponent < 64:
            flat.require(("eq", result, ("mul", *[atom(x)] * exponent)))
        case (operator, *operands):
            post_function(flat, result, (operator, *map(atom, operands)))


def _post(flat: Flattener, operator: str, x: str, y: str, result: str) -> None:
    if operator == "dist":
        limits.SUM_BITS.check(flat.magnitude([x, y, result]).bit_length())
    flat.add(Flat("arithmetic", flat.scope([x, y, result]), operator))


def _multiply(flat: Flattener, factors: list[str], result: str) -> None:
    """Unless the last factor alone can be 0, the product of the others is no larger than the result."""
    *others, last = factors
    product: Expression = ("mul", *others)
    if len(others) == 1:
        rest = others[0]
    elif (most := flat.magnitude([result])) < flat.reach(product) and (0 not in flat.values(last) or last in others):
        _multiply(flat, others, rest := flat.fresh(range(-most, most + 1)))
    else:
        rest = flat.variable(product, may_tabulate=False)
    _post(flat, "mul", rest, last, result)


def _divide(flat: Flattener, x: str, y: str | int, result: str, *, is_quotient: bool) -> None:
    """x = quotient * y + remainder, where the remainder is smaller than y and has the sign of x."""
    other = flat.fresh(flat.values(("mod" if is_quotient else "div", x, y)))
    quotient, remainder = (result, other) if is_quotient else (other, result)
    flat.restrict(quotient, flat.values(("div", x, y)))
    flat.restrict(remainder, flat.values(("mod", x, y)))
    whole: Expression = ("mul", quotient, y)
    if isinstance(y, str):
        whole = flat.fresh(range(min(flat.bounds(x)[0], 0), max(flat.bounds(x)[1], 0) + 1))
        _post(flat, "mul", quotient, y, whole)
    else:
        flat.restrict(quotient, range(-(most := flat.magnitude([x]) // (abs(y) or 1)), most + 1))
    flat.post(Sum([whole, remainder], [1, 1], Condition("eq", x)))
    flat.post(Sum([("abs", remainder)], [1], Condition("lt", abs(y) if isinstance(y, int) else ("abs", y))))
    flat.require(("or", ("ge", x, 0), ("le", remainder, 0)))
    flat.require(("or", ("le", x, 0), ("ge", remainder, 0)))


def _guarded(flat: Flattener, term: Expression, needed: Expression) -> Expression:
    """A term that always has a value, and the same one where it is needed. There it must not divide by zero."""
    if not isinstance(term, tuple) or not flat.is_partial(term):
        return term
    operator, *operands = term
    if operator == "if":
        test = _guarded(flat, operands[0], needed)
        then, otherwise = (flat.variable(("and", needed, taken)) for taken in (test, ("not", test)))
        return ("if", test, _guarded(flat, operands[1], then), _guarded(flat, operands[2], otherwise))
    operands = [_guarded(flat, operand, needed) for operand in operands]
    if not flat.may_fail((operator, *operands)):
        return (operator, *operands)
    place = 0 if operator == "pow" else 1
    operands[place] = flat.variable(("if", needed, operands[place], 1))
    return flat.variable((operator, *operands))
