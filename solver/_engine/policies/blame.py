"""What the orderings make of a failure that has no arc to carry a weight."""

from solver._engine.language import State, hook


@hook
def share_of_blame(k: State, x: int, among: int) -> int:
    """The weight for x, one of so many unfixed variables that failed together."""
    return 0
