from solver import plugin


@plugin.heuristic
def recent(c: plugin.Revision, bound: int = 100) -> bool:
    return c.since_wipeout <= bound


@plugin.ordering
def smallest(x: plugin.Variable) -> float:
    return x.size


@plugin.value_ordering
def any_value(a) -> float:
    return 0.0
