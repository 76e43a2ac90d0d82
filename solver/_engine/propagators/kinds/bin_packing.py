"""The loads of bins, by the counting of `loads.py`. It has no strong pass."""

from collections.abc import Sequence

from solver._compiler.language import implements
from solver._engine.propagators.global_constraints import Globals, notice, weak_pass
from solver._engine.propagators.kinds.loads import filter_loads, lay_out_loads, update_loads
from solver._flatten.flattener import Flattener
from solver._model import limits
from solver._model.constraints import BinLoads, BinPacking, Condition, Cumulative, Sum, Terms
from solver._network.flat_globals import Flat

_MOST_BINS = 2**12  # with more, bins are mostly empty, and each item's own is looked at

lay_out = lay_out_loads


def post(flat: Flattener, c: BinPacking | BinLoads) -> None:
    if isinstance(c, BinLoads):
        for term in c.terms:
            flat.restrict(flat.variable(term), range(len(c.values)))
        _pack(flat, c.terms, c.sizes, {b: Condition(c.operator, value) for b, value in enumerate(c.values)})
        return
    bins = flat.union(c.terms)
    if c.is_a_limit and bins.size <= _MOST_BINS:
        _pack(flat, c.terms, c.sizes, dict.fromkeys(bins, c.condition))
    elif c.is_a_limit:
        flat.post(Cumulative(c.terms, [1] * len(c.terms), c.sizes, c.condition))
    elif bins.size <= _MOST_BINS and min(c.sizes, default=0) > 0:  # a bin is in use if it has a load
        loads = {b: flat.fresh(range(sum(c.sizes) + 1)) for b in bins}
        _pack(flat, c.terms, c.sizes, {b: Condition("eq", load) for b, load in loads.items()})
        for load in loads.values():
            flat.require(("or", ("eq", load, 0), c.condition.on(load)))
    else:
        flat.decomposed.add(c.tag)
        limits.VARIABLES.check(len(c.terms) ** 2 // 2)
        for part in c.by_item():
            flat.post(part)


def _pack(flat: Flattener, items: Terms, sizes: Sequence[int], bins: dict[int, Condition]) -> None:
    if min(sizes, default=-1) < 0:
        flat.decomposed.add("binPacking")
        for b, condition in bins.items():
            flat.post(Sum([("eq", item, b) for item in items], sizes, condition))
    elif bins:
        limits.SUM_BITS.check((sum(sizes) * len(bins)).bit_length())
        loads = [flat.meeting(condition, range(sum(sizes) + 1)) for condition in bins.values()]
        flat.add(Flat("bin_packing", flat.scope([*items, *loads]), (sizes, list(bins))))


@implements(notice)
def update(k: Globals, g: int, i: int) -> bool:
    return update_loads(k, g, i)


@implements(weak_pass)
def count_loads(k: Globals, g: int) -> int:
    return filter_loads(k, g)
