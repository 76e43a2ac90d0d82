"""The kernel's vocabulary, in LLVM IR: its memory block, bit operations and vector operations."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Marks a kernel function. It is always inlined, counts no references, and must not raise or allocate."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, njit(function, error_model="numpy", **options))


def primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Marks a function that returns a signature and the code that writes its IR."""
    return cast(Callable[..., Any], intrinsic(prefer_literal=True)(definition))
