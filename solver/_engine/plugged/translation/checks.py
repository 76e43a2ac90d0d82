"""A numba pipeline that notes where a plug-in fails, and ends its endless loops."""

import operator
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from numba import types
from numba.core import cgutils, compiler
from numba.core import ir as numba_ir
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.errors import NumbaError

from solver._compiler.translation.lowering.calls import I64
from solver._compiler.translation.numba_ir import WatchfulLower, pipeline_with
from solver._engine.plugged import own_state
from solver._engine.plugged.translation.mistakes import explained
from solver._engine.plugged.translation.views import kernel_call
from solver._errors import PluginError

MOST_STEPS = 10**9


def note_site(builder: Any, files: Sequence[str], file: str, line: int) -> None:
    if file in files:
        kernel_call(builder, own_state.note_site, I64(files.index(file) << 32 | line))


def require_set_before_read(function: Callable[..., Any]) -> None:
    """numba would read 0 from a local variable that was never set."""
    blocks = compiler.run_frontend(function).blocks
    uses, needed = compute_use_defs(blocks), {label: set[str]() for label in blocks}
    for _, label in product(blocks, reversed(blocks)):
        later = set().union(*(needed[target] for target in blocks[label].terminator.get_targets()))
        needed[label] = uses.usemap[label] | (later - uses.defmap[label])
    for name in sorted(needed[min(blocks)].intersection(function.__code__.co_varnames)):
        lines = [
            one.loc for block in blocks.values() for one in block.body if name in [v.name for v in one.list_vars()]
        ]
        raise PluginError(f"{lines[0].filename}:{lines[0].line}: {name} may be read before it is set; set it earlier")


class _GuardingLower(WatchfulLower):
    def pre_block(self, block: Any) -> None:
        super().pre_block(block)
        if any(self.blocks[header] is block for header in compute_cfg_from_blocks(self.blocks).loops()):
            self.library.has_loops = True
            is_endless = self.builder.icmp_signed(">", kernel_call(self.builder, own_state.step), I64(MOST_STEPS))
            with cgutils.if_unlikely(self.builder, is_endless):
                note_site(self.builder, self.library.files, block.terminator.loc.filename, block.terminator.loc.line)
                message = f"it did not return after {MOST_STEPS:,} turns of its loops"
                self.call_conv.return_user_exc(self.builder, TimeoutError, (message,))

    def before(self, inst: Any) -> None:
        """An int to a negative power would silently be 0."""
        value: Any = getattr(inst, "value", None)
        is_power = isinstance(value, numba_ir.Expr) and value._kws.get("fn") in (operator.pow, operator.ipow)
        if is_power and all(isinstance(self.typeof(side.name), types.Integer) for side in (value.lhs, value.rhs)):
            exponent = self.loadvar(value.rhs.name)
            with cgutils.if_unlikely(self.builder, self.builder.icmp_signed("<", exponent, exponent.type(0))):
                self.call_conv.return_user_exc(
                    self.builder, ValueError, ("a negative power needs a float as its base",)
                )

    def on_exception(self, builder: Any, inst: Any) -> None:
        note_site(builder, self.library.files, inst.loc.filename, inst.loc.line)

    def lower_inst(self, inst: Any) -> None:
        try:
            super().lower_inst(inst)
        except (NumbaError, NotImplementedError) as error:
            raise explained(error, f"{inst.loc.filename}:{inst.loc.line}", ()) from None


# Its library must have `files` and `has_loops`.
PIPELINE = pipeline_with(_GuardingLower)
