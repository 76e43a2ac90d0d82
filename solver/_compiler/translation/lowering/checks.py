"""The checks, and the refusal of whatever could raise.

A check is a call that names its site, and it is the variant that says what such a call does. A way out by an exception
is marked by a call too. Most such ways are numba's own and are never taken, as LLVM finds; any that is left is refused.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core import ir as numba_ir

from solver._compiler.checked import Mistake, site_of
from solver._compiler.symbols import CHECK_ACCESS, CHECK_THAT, IS_CHECKED
from solver._compiler.translation import assertions
from solver._compiler.translation.lowering.calls import I64, teach
from solver._compiler.translation.numba_ir import WatchfulLower, pipeline_with

RAISES = "raises."  # and then the site
_I1 = ir.IntType(1)
_DIVISIONS = {operator.truediv, operator.floordiv, operator.mod, operator.itruediv, operator.ifloordiv, operator.imod}
_SHIFTS = {operator.lshift, operator.rshift, operator.ilshift, operator.irshift}


def _call(builder: Any, symbol: str, *arguments: Any, result: Any = None) -> Any:
    kind = ir.FunctionType(result or ir.VoidType(), [one.type for one in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), arguments)


def check_that(builder: Any, holds: Any, mistake: Mistake) -> None:
    _call(builder, CHECK_THAT, I64(int(mistake)), I64(builder.site), holds)


def check_shift(builder: Any, by: Any) -> None:
    check_that(builder, builder.icmp_unsigned("<", by, by.type(64)), Mistake.SHIFT)


def check_access(builder: Any, mistake: Mistake, field: int, start: Any, elements: int) -> None:
    _call(builder, CHECK_ACCESS, I64(int(mistake)), I64(builder.site), I64(field), start, I64(elements))


teach(assertions.is_checked, lambda builder: _call(builder, IS_CHECKED, result=_I1))
teach(assertions.fail_assertion, lambda builder: check_that(builder, _I1(0), Mistake.ASSERTION))


class _CheckingLower(WatchfulLower):
    def before(self, inst: Any) -> None:
        self.builder.site = site_of(self.library.function_number, inst.loc.line)
        value = getattr(inst, "value", None)
        if not isinstance(value, numba_ir.Expr) or value.op not in ("binop", "inplace_binop"):
            return
        if value.fn in _DIVISIONS | _SHIFTS:
            right, kind = self.loadvar(value.rhs.name), self.typeof(value.rhs.name)
            if value.fn in _SHIFTS:
                check_shift(self.builder, self.context.cast(self.builder, right, kind, types.int64))
            else:
                check_that(self.builder, self.context.is_true(self.builder, kind, right), Mistake.DIVISION)

    def on_exception(self, builder: Any, inst: Any) -> None:
        _call(builder, f"{RAISES}{self.builder.site}")


# Its library must have `function_number`, the place in `Program.functions` of the one that is being translated.
PIPELINE = pipeline_with(_CheckingLower)
