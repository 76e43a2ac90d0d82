"""The compiled search.

`kernel/` is the search itself, in numba; only the compiler's process imports it. The modules beside it lay out its
memory, keep its machine code and run it.
"""
