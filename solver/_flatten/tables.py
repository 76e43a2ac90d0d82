"""Tables computed from expressions. The constraints of a group share theirs."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.terms import shape_of, tabulated
from solver._model.constraints import Extension
from solver._model.expressions import Expression

_FEW = 2**8
_BUDGET = 2**23  # combinations tried by choice, after which only tables of few are


def is_affordable(flat: Flattener, term: Expression, most: int) -> bool:
    """Whether to tabulate a term that could also be split."""
    shape, names = shape_of(term)
    count = flat.combinations(names)
    if count > most or count <= _FEW:
        return count <= most
    key = "afforded", shape, *(id(flat.values(name)) for name in names)
    if key not in flat.cache:
        flat.cache["spent"] = flat.cache.get("spent", 0) + count
        flat.cache[key] = flat.cache["spent"] <= _BUDGET
    return bool(flat.cache[key])


def post_table(flat: Flattener, expression: Expression) -> None:
    """The expression holds."""
    shape, names = shape_of(expression)
    domains = [flat.values(name) for name in names]
    key = "holds", shape, *map(id, domains)
    if key not in flat.cache:
        columns, results, defined = tabulated(shape, domains)
        holds = defined & (results != 0)
        supports = len(holds) <= _FEW or bool(8 * np.count_nonzero(~holds) > len(holds))
        flat.cache[key] = np.column_stack([column[holds == supports] for column in columns]), supports
    tuples, supports = flat.cache[key]
    flat.post(Extension(names, tuples, supports))


def post_function(flat: Flattener, result: str, term: Expression) -> None:
    """The variable equals the term. Only the term's own variables are enumerated."""
    shape, names = shape_of(term)
    domains, allowed = [flat.values(name) for name in names], flat.values(result)
    key = "equals", shape, id(allowed), *map(id, domains)
    if key not in flat.cache:
        columns, results, defined = tabulated(shape, domains)
        within = defined & (results >= int(allowed[0])) & (results <= int(allowed[-1]))
        values = np.where(within, results, 0).astype(np.int64)
        kept = within if isinstance(allowed, range) else within & np.isin(values, allowed)
        flat.cache[key] = np.column_stack([column[kept] for column in (*columns, values)])
    flat.post(Extension([*names, result], flat.cache[key], supports=True))
