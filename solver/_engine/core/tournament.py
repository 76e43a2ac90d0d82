"""A tournament tree over the scores, so that a choice among many variables looks only at what has changed.

The scores are its lowest *entries*. Each *group* of entries plays a match, whose winner and score become an entry of
the next level. A new score only marks its group as stale; `choice.py` replays those groups before a choice.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, State, compiled

_GROUP_BITS = 5
GROUP = 2**_GROUP_BITS
MOST_SCANNED = 1024  # up to so many variables, a vector scan of them all is as fast


class Tournament(State):
    groups: int  # 0 where all scores are scanned. The last group is the final
    group_entry: Array[np.int32]  # [group] the entry that its winner goes to
    winner: Array[np.int32]  # [entry] the variable that has its score
    is_stale: Array[np.uint8]  # [group]
    stale: Array[np.int32]  # those groups, each before the one above it
    stale_count: int
    played_order: int  # the random order of ties in which the matches were played


def lay_out(k: Block, n: int) -> int:
    """Returns the number of entries. The lowest level is padded to a multiple of 64."""
    entries: int = n // 64 * 64 + 64
    if n <= MOST_SCANNED:
        return entries
    widths = [entries // GROUP]  # of each level, in groups
    while widths[-1] > 1:
        widths.append(-(-widths[-1] // GROUP))
    levels = []
    for width in widths:
        levels.append(entries + np.arange(width))
        entries += -(-width // GROUP) * GROUP
    group_entry = np.concatenate(levels)
    k.put(groups=len(group_entry), group_entry=group_entry, winner=np.arange(entries))
    k.zeros(is_stale=len(group_entry), stale=len(group_entry) + 1)
    return entries


@compiled
def mark_stale(k: Tournament, entry: int) -> None:
    group = entry >> _GROUP_BITS
    k.stale[k.stale_count] = group
    k.stale_count += 1 - k.is_stale[group]
    k.is_stale[group] = 1
