"""A researcher's plug-in, and a suite that sweeps its parameter."""

MINE = """from solver import plugin

@plugin.heuristic
def recent(c: plugin.Revision, bound: int = 100) -> bool:
    return c.since_wipeout <= bound or c.size_after < c.size_before

@plugin.ordering
def smallest(x: plugin.Variable) -> float:
    return x.size / x.wdeg if x.wdeg else 1e30
"""
SWEEP = 'plugins = ["mine.py"]\nheuristics = ["AC", "H1", "recent"]\n[parameters.recent]\nbound = [1, 10, 100]\n'
