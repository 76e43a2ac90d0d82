"""Impact-based search (Refalo, 2004), with impacts learnt during the search alone.

harness solve FILE --plugin impact.py --ordering by_impact --value-ordering least_impact
"""

from solver import plugin

impact = plugin.per_value(0.0)  # the mean share of the search space that assigning the value removed
tries = plugin.per_value(0)


@plugin.on_decision
def learn(d: plugin.Decision) -> None:
    tries[d.value] += 1
    impact[d.value] += (1 - d.remaining - impact[d.value]) / tries[d.value]


@plugin.ordering
def by_impact(x: plugin.Variable) -> float:
    """The estimated size of the search below x."""
    left = 0.0
    for a in x.values:
        left += 1 - impact[a]
    return left if x.size > 1 else -1.0


@plugin.value_ordering
def least_impact(a: plugin.Value) -> float:
    return impact[a]
