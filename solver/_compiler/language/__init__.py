"""The Python that a program is written in. Nothing here needs numba; `translation/` gives it its meaning in LLVM."""

from solver._compiler.language.marks import compiled, dispatched, hook, implements, not_inlined
from solver._compiler.language.state import Array, Constant, FloatArray, State, Vectors

__all__ = [
    "Array",
    "Constant",
    "FloatArray",
    "State",
    "Vectors",
    "compiled",
    "dispatched",
    "hook",
    "implements",
    "not_inlined",
]
