from solver import plugin


@plugin.heuristic
def recent(c: plugin.Revision, bound: int = 100) -> bool:
    """True sends this revision on to the strong pass."""
    return c.since_wipeout <= bound or c.size_after < c.size_before
