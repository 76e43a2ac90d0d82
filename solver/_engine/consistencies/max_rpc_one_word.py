"""The strong pass when a domain is one word, without vectors or on a network too large for `max_rpc_lanes.py`.

It takes one value b of y at a time, and finds at once all the values of x that b supports with a witness in every z.
It ends as soon as each value of x has such a support, which is mostly after the first b or two.
"""

from solver._compiler.language import not_inlined
from solver._compiler.language.bits import members
from solver._engine.binary.tables import row, supported
from solver._engine.consistencies.witnesses import Witnesses, gather_witnesses


@not_inlined
def strong_pass_one_word(k: Witnesses, arc: int, x: int, y: int, values: int) -> int:
    """What remains of `values`, which all have a support in D(y)."""
    witnesses = gather_witnesses(k, arc, x, y)
    if not witnesses:
        return values
    pending = values
    for b in members(k.domain[y]):
        partners = pending & row(k, k.by_source[arc], b)
        if not partners:
            continue
        for i in range(witnesses):
            with_b = k.witness_domain[i] & row(k, k.witness_table[i], b)
            partners = supported(k, k.witness_side[i], partners, with_b, False)
        pending &= ~partners
        if not pending:
            break
    return values & ~pending
