import ctypes
import platform
import sys
from collections import OrderedDict

import llvmlite.binding as llvm
import pytest

import solver
from solver._engine.build import elf, loader, target
from tests.support.problems import counters

pytestmark = pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="for x86-64 Linux")

LOOK_UP = """
@table = internal {} [3 x i64] [i64 5, i64 7, i64 11]
declare ptr @{}(ptr, i32, i64)
define i64 @f(ptr %bytes, i64 %i) nounwind {{
  call ptr @{}(ptr %bytes, i32 120, i64 %i)
  %at = getelementptr i64, ptr @table, i64 %i
  %value = load i64, ptr %at
  ret i64 %value
}}
"""


def object_file(kind="constant", callee="memset"):
    return target.machine().emit_object(llvm.parse_assembly(LOOK_UP.format(kind, callee, callee)))


def test_code_finds_its_constants_and_the_c_library():
    address, _memory = elf.mapped(object_file(), "f")
    text = ctypes.create_string_buffer(b"abc")
    assert ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)(address)(text, 2) == 11
    assert text.value == b"xxc"


def test_anything_else_is_left_to_llvm():
    assert elf.mapped(object_file(kind="global"), "f") is None
    assert elf.mapped(object_file(callee="unknown"), "f") is None
    assert elf.mapped(b"\xcf\xfa\xed\xfe" + bytes(100), "f") is None


def test_either_loader_gives_the_same_search(monkeypatch):
    def search():
        monkeypatch.setattr(loader, "_idle", OrderedDict())
        return counters(solver.solve(solver.generate("model_rb", variables=18)))

    with monkeypatch.context() as patch:
        patch.delattr(loader, "_loaded_by_llvm")
        mapped = search()
    monkeypatch.setattr(elf, "mapped", lambda *_: None)
    assert search() == mapped
