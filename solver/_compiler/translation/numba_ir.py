"""Gets LLVM IR from numba, and stops it before it optimises or loads anything.

This uses numba's compiler interface, which is why its minor version is pinned.
"""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler
from numba.core.registry import cpu_target


class Translation(codegen.AOTCodeLibrary):  # type: ignore[misc]
    """Collects the IR of some functions."""

    def __init__(self) -> None:
        super().__init__(codegen.AOTCPUCodegen("kernel"), "kernel")
        self.context = cpu_target.target_context.subtarget(enable_nrt=False)
        self.modules: list[Any] = []

    def add_ir_module(self, module: Any) -> None:
        self.modules.append(module)

    def translate(
        self, function: Callable[..., Any], arguments: Sequence[Any], result: Any, checked_by: type | None = None
    ) -> Any:
        """Without `checked_by`, which is a pipeline, neither indices nor divisors are checked."""
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.debuginfo = False, False
        flags.error_model, flags.boundscheck = ("python", True) if checked_by else ("numpy", False)
        contexts = cpu_target.typing_context, cpu_target.target_context
        return compiler.compile_extra(
            *contexts, function, tuple(arguments), result, flags, {}, self, checked_by or compiler.Compiler
        )

    def linked(self) -> Any:
        """One module, with the parts of numba that they call."""
        whole = llvm.parse_assembly(str(self.create_ir_module("whole")))
        for module in self.modules:
            whole.link_in(llvm.parse_assembly(str(module)))
        for library in dict.fromkeys(self._linking_libraries):
            whole.link_in(library._get_module_for_linking(), preserve=True)
        return whole
