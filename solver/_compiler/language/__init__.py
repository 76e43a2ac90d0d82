"""The Python that the kernel is written in. Nothing here needs numba; `build/` gives it its meaning in LLVM."""

from solver._compiler.language.marks import compiled, hook, implements, not_inlined
from solver._compiler.language.state import Array, Shape, State, Vectors

__all__ = ["Array", "Shape", "State", "Vectors", "compiled", "hook", "implements", "not_inlined"]
