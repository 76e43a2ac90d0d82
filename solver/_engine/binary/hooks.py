"""Where a heuristic, a strong consistency and any observer join a revision. With none of them, it is plain AC.

`slots` is a mask within `word`, whose slot 0 is `first_arc`. `before`, `weak` and `after` are sizes of D(x): at the
start, after the weak pass, and at the end.
"""

from solver._compiler.language import State, hook

# The heuristic


@hook
def is_ever_strong(k: State) -> bool:
    return False


@hook
def is_resting(k: State) -> bool:
    """Whether no arc is strong for now, so that all can be revised as under plain AC."""
    return False


@hook
def begin_revisions(k: State, word: int, first_arc: int, slots: int) -> int:
    """rev[c]++, for all these arcs at once. Returns those that are strong whatever the weak pass does."""
    return 0


@hook
def asked_one_by_one(k: State, slots: int) -> int:
    """Those for which `decide` must be called even if the weak pass drops nothing."""
    return 0


@hook
def likely_strong(k: State, word: int, fruitful: int) -> int:
    """A guess at which others will be strong, which changes only the speed."""
    return 0


@hook
def decide(k: State, arc: int, slot: int, before: int, weak: int) -> bool:
    """The paper's Decide and its test of del_W in one: whether the strong pass follows the weak one."""
    return False


@hook
def may_be_strong(k: State, y: int) -> bool:
    """Whether waking y without a change to D(y) could lead to a strong pass."""
    return False


@hook
def may_strengthen_globals(k: State) -> bool:
    """Whether global constraints should also be woken by what only their strong pass can use."""
    return is_ever_strong(k)


@hook
def insists_on_strong(k: State) -> bool:
    """Whether global constraints are revised strongly for now, whatever `decide` says."""
    return False


@hook
def reads_sizes(k: State) -> bool:
    """If not, a global constraint spares itself their sum, and only the differences of its sizes are true."""
    return False


# The strong consistency


@hook
def expect_strong(k: State, y: int, word: int, slots: int) -> None:
    """A word of y's is about to be revised, and these slots will probably be strong."""


@hook
def strongly_prunable(k: State, word: int) -> int:
    """The slots whose strong pass could drop a value."""
    return 0


@hook
def strong_pass(k: State, arc: int, x: int, y: int, values: int) -> int:
    """What remains of x's values, which all have a support. `binary/revise.py` says how they are passed."""
    return values


# Events


@hook
def on_fruitful(k: State, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    """A revision drops values, and all of them if `after` is 0. D(x) still has them."""


@hook
def on_pruned(k: State, arc: int, y: int, slot: int) -> None:
    """Now D(x) has lost them, and x has been woken. Not told while the heuristic rests."""


@hook
def on_revised(k: State, word: int, first_arc: int, revised: int, skipped: int) -> None:
    """A word is done. A wipe-out kept the `skipped` slots from being revised after all."""


@hook
def on_late_strong_deletion(k: State, arc: int) -> None:
    """An earlier strong revision of the arc has now cost x a value."""


@hook
def on_strong_work(k: State, revisions: int) -> None:
    """The strong consistency has done work worth so many weak revisions."""
