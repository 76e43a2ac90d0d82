"""Lists the fields of all state on standard output, in the block's order. Runs as a process of its own.

That takes every technique imported, and a search imports only those that it uses. Its argument is the key of the source
that the caller has.
"""

import sys
from collections.abc import Iterator

import numpy as np

from solver._compiler import child
from solver._compiler.language.state import STATES, State
from solver._engine import techniques


def lines() -> Iterator[str]:
    """A name, a type, and whether it is an array, in an order that does not depend on that of the imports."""
    techniques.import_all()
    names: set[str] = set()
    for state in (State, *sorted(STATES, key=lambda one: (".core." not in one.__module__, repr(one)))):
        for name, hint in state.__annotations__.items():
            if name in names:
                raise TypeError(f"{state.__module__}: the field {name} is declared elsewhere too")
            names.add(name)
            stored = getattr(hint, "__args__", ())
            dtype = np.dtype(stored[0] if stored else np.float64 if hint is float else np.int64)
            yield f"{name} {dtype.name} {'array' if stored else 'number'}"


if __name__ == "__main__":
    child.require_source(sys.argv[1])
    print(*lines(), sep="\n")
