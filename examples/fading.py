"""Strong where constraints have been fruitful lately, with all credit fading at each restart.

harness solve FILE --plugin fading.py --heuristic credited --restarts --set decay=0.9
"""

from solver import plugin

credit = plugin.per_constraint(0.0)


@plugin.on_deletion
def reward_strong_pass(d: plugin.Deletion) -> None:
    if d.by_strong_pass:
        credit[d] += 10


@plugin.on_wipeout
def reward_wipeout(d: plugin.Deletion) -> None:
    credit[d] += 50


@plugin.on_restart
def fade(search: plugin.Search, decay: float = 0.5) -> None:
    for c in search.constraints:
        credit[c] *= decay


@plugin.heuristic
def credited(c: plugin.Revision) -> bool:
    """Each strong pass spends one unit."""
    if credit[c] < 1:
        return False
    credit[c] -= 1
    return True
