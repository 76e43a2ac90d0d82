"""How an attribute is iterated.

Its function gives the position after a given one, starting from and ending with END. If there is one with `_at` after
its name, that turns a position into the member.
"""

from solver._compiler.language import compiled

END = -1


@compiled
def following(position: int, start: int, end: int) -> int:
    position = start if position == END else position + 1
    return position if position < end else END
