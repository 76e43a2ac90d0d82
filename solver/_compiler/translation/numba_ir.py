"""Gets LLVM IR from numba, and stops it before it optimises or loads anything.

This uses numba's compiler interface, which is why its minor version is pinned.
"""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import codegen, compiler, lowering, typed_passes
from numba.core import ir as numba_ir
from numba.core.compiler_machinery import register_pass
from numba.core.registry import cpu_target


class Translation(codegen.AOTCodeLibrary):  # type: ignore[misc]
    """Collects the IR of some functions."""

    may_raise = False  # whether a wrong index into one of numba's arrays, or a divisor of 0, is an exception

    def __init__(self) -> None:
        super().__init__(codegen.AOTCPUCodegen("kernel"), "kernel")
        self.context = cpu_target.target_context.subtarget(enable_nrt=False)
        self.modules: list[Any] = []

    def add_ir_module(self, module: Any) -> None:
        self.modules.append(module)

    def translate(self, function: Callable[..., Any], arguments: Sequence[Any], result: Any, pipeline: type) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.debuginfo = False, False
        flags.error_model, flags.boundscheck = ("python", True) if self.may_raise else ("numpy", False)
        contexts = cpu_target.typing_context, cpu_target.target_context
        return compiler.compile_extra(*contexts, function, tuple(arguments), result, flags, {}, self, pipeline)

    def linked(self) -> Any:
        """One module, with the parts of numba that they call."""
        whole = llvm.parse_assembly(str(self.create_ir_module("whole")))
        for module in self.modules:
            whole.link_in(llvm.parse_assembly(str(module)))
        for library in dict.fromkeys(self._linking_libraries):
            whole.link_in(library._get_module_for_linking(), preserve=True)
        return whole


class WatchfulLower(lowering.Lower):  # type: ignore[misc]
    """Lets a subclass add code before each instruction, and on each way out of it by an exception."""

    def before(self, inst: Any) -> None:
        raise NotImplementedError

    def on_exception(self, builder: Any, inst: Any) -> None:
        raise NotImplementedError

    def lower_inst(self, inst: Any) -> None:
        first, known = self.builder.block, len(self.function.blocks)
        self.before(inst)
        super().lower_inst(inst)
        for block in () if isinstance(inst, numba_ir.Return) else (first, *self.function.blocks[known:]):
            if isinstance(block.terminator, ir.Ret):
                builder = ir.IRBuilder()
                builder.position_before(block.terminator)
                self.on_exception(builder, inst)


def pipeline_with(lower: type[WatchfulLower]) -> type:
    """numba's own, but for that class."""

    class Lowering(typed_passes.BaseNativeLowering):  # type: ignore[misc]
        _name, lowering_class = f"{lower.__module__}.{lower.__name__}", lower

    class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
        def define_pipelines(self) -> list[Any]:
            pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            pipeline.passes = [
                (Lowering if step is typed_passes.NativeLowering else step, name) for step, name in pipeline.passes
            ]
            pipeline.finalize()
            return [pipeline]

    register_pass(mutates_CFG=True, analysis_only=False)(Lowering)
    return Pipeline
