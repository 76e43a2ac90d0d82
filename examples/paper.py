"""The paper's heuristics as plug-ins. They give the counters of the built-in ones exactly."""

from solver import plugin


@plugin.heuristic
def my_h1(c: plugin.Revision, l1: int = 100) -> bool:
    return c.since_wipeout <= l1


@plugin.heuristic
def my_h2(c: plugin.Revision, l2: int = 10) -> bool:
    return c.since_deletion <= l2


@plugin.heuristic
def my_h3(c: plugin.Revision, l3: int = 100) -> bool:
    return c.since_strong_deletion <= l3


@plugin.heuristic
def my_h4(c: plugin.Revision, p: float = 0.0) -> bool:
    dropped = c.size_before - c.size_after
    return dropped > 0 and dropped >= p * c.size_before


@plugin.heuristic
def my_h124or(c: plugin.Revision, l1: int = 100, l2: int = 10, p: float = 0.0) -> bool:
    return my_h1(c, l1) or my_h2(c, l2) or my_h4(c, p)
