"""The search of docs/search.md in plain Python, with sets, recursion and a queue of arcs.

It imports nothing from the solver, and gives the kernel's counters and first solution for every option.
"""

from tests.support.reference.search import Reference

__all__ = ["Reference"]
