"""Where techniques join the fixpoint and the search. `binary/hooks.py` has those of a revision."""

from solver._compiler.language import State, hook
from solver._engine.core.choice import least_dom_over_wdeg
from solver._engine.core.domains import Domains, value_after
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.scores import Scores


@hook
def revise_arcs_of(k: State, y: int) -> bool:
    """Prune y's unassigned neighbours against it. Returns False after a wipe-out, and when told to stop."""
    return True


@hook
def on_narrowed(k: State, x: int) -> None:
    """D(x) has lost values, and x has been woken. In a mixed network, this may come as late as `on_changed`."""


@hook
def on_changed(k: State, x: int) -> None:
    """In a mixed network, x has left the queue with fewer values than `told_size`. Prune further, or set `failed`."""


@hook
def propagate_changes(k: State, start: int, end: int) -> None:
    """The queue is empty, and these entries of the trail are new. Prune further, or set `failed` and count it."""


@hook
def propagate_when_idle(k: State) -> None:
    """Nothing cheaper is left to do. Return once something is queued."""


@hook
def on_failure(k: State) -> None:
    """Propagation has failed, and is not undone yet."""


@hook
def wake_globals_of(k: State, x: int) -> None:
    """Queue x's global constraints, though D(x) has not changed."""


@hook
def after_fixpoint(k: State, consistent: bool) -> None:
    """Unless an earlier technique has set `unsettled`, this one may queue more work and set it."""


@hook
def on_outcome(k: State, consistent: bool) -> None:
    """A node has been propagated: the root, an assignment or a refutation."""


@hook
def preferred_variable(k: State) -> int:
    """One to branch on whatever the ordering says."""
    return NO_VARIABLE


@hook
def best_variable(k: Scores) -> int:
    """NO_VARIABLE if a mixed network has none left."""
    return least_dom_over_wdeg(k)


@hook
def next_value(k: Domains, x: int, a: int) -> int:
    """The value of x to try after a, or the first after NO_VALUE. NO_VALUE when none is left."""
    return value_after(k, x, a)


@hook
def refutes_failed_values(k: State) -> bool:
    """Whether a failed value is removed and that is propagated, in place of trying the next."""
    return False


@hook
def on_branch(k: State, x: int) -> None:
    """x has been chosen, one level down."""


@hook
def on_undo(k: State, mark: int) -> None:
    """The domains are back where they were when the trail stood at this mark."""


@hook
def on_retracted(k: State, x: int, a: int, has_others: bool) -> None:
    """x = a has been searched and undone. x still counts as assigned."""


@hook
def on_backtrack(k: State, x: int) -> None:
    """x has been given up, one level up."""


@hook
def wants_restart(k: State) -> bool:
    """Asked after each backtrack that stays below the root."""
    return False


@hook
def on_restart(k: State) -> None:
    """Back at the root. A technique may prune there, or set `failed`."""
