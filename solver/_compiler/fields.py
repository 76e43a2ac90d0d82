"""Lists the fields of a program's state on standard output, in the block's order. Runs as a process of its own.

That takes all its modules imported, and a run imports only those that it uses.
"""

from collections.abc import Iterator

import numpy as np

from solver._compiler import child
from solver._compiler.language.state import STATES, Constant, State
from solver._compiler.program import Program


def lines(program: Program) -> Iterator[str]:
    """A name, a type and a kind, in an order that does not depend on that of the imports."""
    program.import_all()
    busiest = f"{program.package}.{program.busiest}"
    states = sorted(
        filter(program.declares, STATES), key=lambda one: (not one.__module__.startswith(busiest), repr(one))
    )
    hints = {}
    for state in (State, *states):
        for name, hint in state.__annotations__.items():
            if name in hints:
                raise TypeError(f"{state.__module__}: the field {name} is declared elsewhere too")
            hints[name] = hint
    for name, hint in sorted(hints.items(), key=lambda field: field[1] == Constant):
        if hint in (int, float, Constant):
            yield f"{name} {'float64' if hint is float else 'int64'} {'constant' if hint == Constant else 'number'}"
        else:
            yield f"{name} {np.dtype(hint.__args__[0]).name} array"


if __name__ == "__main__":
    print(*lines(*child.arguments()), sep="\n")
