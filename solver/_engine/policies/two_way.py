"""2-way branching: a value that fails is removed, that is propagated as a node, and the variable is chosen afresh."""

from solver._compiler.language import State, implements
from solver._engine.core.hooks import refutes_failed_values


@implements(refutes_failed_values)
def always(k: State) -> bool:
    return True
