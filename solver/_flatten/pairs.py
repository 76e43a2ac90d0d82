"""Expressions on at most two variables, which become a smaller domain or a table of bits if that suits them."""

from solver._flatten.flattener import Flattener
from solver._flatten.terms import shape_of, tabulated
from solver._model import expressions
from solver._model.expressions import Expression

FEW = 2**12  # combinations of values, up to which anything is a table
_MOST = 2**22  # and up to which all but plain comparisons are
_BUDGET = 2**28  # for those together
_CONNECTIVES = ("and", "or", "not", "imp")


def post_if_binary(flat: Flattener, expression: Expression) -> bool:
    names = set()
    for name in expressions.names(expression):
        names.add(name)
        if len(names) > 2:
            return False
    if flat.combinations(names) > FEW and not suits_a_table(flat, expression):
        return False
    if len(names) != 1:
        return flat.binaries.post_if_binary(expression, flat.number)
    shape, values = shape_of(expression)[0], flat.values(name)
    if (key := ("unary", shape, id(values))) not in flat.cache:
        (column,), results, defined = tabulated(shape, [values])
        flat.cache[key] = column[defined & (results != 0)]
    flat.restrict(name, flat.cache[key])
    return True


def suits_a_table(flat: Flattener, expression: Expression) -> bool:
    shape, names = shape_of(expression)
    cells = flat.combinations(names)
    if cells <= FEW or cells > (_MOST if len(names) > 1 else _MOST // 64) or _is_plain(shape):
        return cells <= FEW
    if (key := ("suits", shape, *(id(flat.values(name)) for name in names))) not in flat.cache:
        flat.cache["cells"] = flat.cache.get("cells", 0) + cells
        flat.cache[key] = flat.cache["cells"] <= _BUDGET
    return bool(flat.cache[key])


def _is_plain(node: Expression) -> bool:
    """Whether propagators do as well: it joins linear inequalities, or comparisons of sums without coefficients."""
    if not isinstance(node, tuple):
        return True
    operator, *operands = node
    if operator in _CONNECTIVES:
        return all(map(_is_plain, operands))
    if operator in ("lt", "le", "ge", "gt"):
        return all(_is_made_of(operand, ("add", "sub", "neg", "dist")) for operand in operands)
    return operator in ("eq", "ne", "in", "notin") and all(_is_made_of(one, ("add", "sub", "set")) for one in operands)


def _is_made_of(node: Expression, operators: tuple[str, ...]) -> bool:
    return not isinstance(node, tuple) or (
        node[0] in operators and all(_is_made_of(one, operators) for one in node[1:])
    )
