"""What the checks of a translation do, in LLVM's text: nothing, or stop the run and fill in the record's `Fault`."""

from solver._compiler.checked import Fault, Mistake
from solver._compiler.symbols import CHECK_ACCESS, CHECK_THAT, ENTRY, IS_CHECKED

IGNORED = f"""
define i1 @{IS_CHECKED}() {{ ret i1 false }}
define void @{CHECK_THAT}(i64 %mistake, i64 %site, i1 %holds) {{ ret void }}
define void @{CHECK_ACCESS}(i64 %mistake, i64 %site, i64 %field, i64 %start, i64 %elements) {{ ret void }}
"""

_FAULT = ", ".join(f"i64 %{name}" for name in Fault._fields)
_FILL_IN = "\n".join(
    f"%to.{name} = getelementptr i64, ptr %record, i64 {place}  store i64 %{name}, ptr %to.{name}"
    for place, name in enumerate(Fault._fields)
)


def enforced(entry: str) -> str:
    """With the entry point, to which a failed check jumps back. No C library's `jmp_buf` takes 1,024 bytes."""
    return f"""
    @check.record = global ptr null
    @check.way_back = global [1024 x i8] zeroinitializer, align 16
    declare i32 @_setjmp(ptr) returns_twice
    declare void @_longjmp(ptr, i32) noreturn

    define i64 @{ENTRY}(ptr %k, ptr %record) nounwind {{
        store ptr %record, ptr @check.record
        %jumped = call i32 @_setjmp(ptr @check.way_back) returns_twice
        %has_failed = icmp ne i32 %jumped, 0
        br i1 %has_failed, label %failed, label %run
    run:
        %result = call i64 @"{entry}"(ptr %k)
        ret i64 %result
    failed:
        ret i64 0
    }}

    define void @check.fail({_FAULT}) {{
        %record = load ptr, ptr @check.record
        {_FILL_IN}
        call void @_longjmp(ptr @check.way_back, i32 1)
        unreachable
    }}

    define i1 @{IS_CHECKED}() {{ ret i1 true }}

    define void @{CHECK_THAT}(i64 %mistake, i64 %site, i1 %holds) {{
        br i1 %holds, label %good, label %bad
    good:
        ret void
    bad:
        call void @check.fail(i64 %mistake, i64 %site, i64 0, i64 0, i64 0)
        unreachable
    }}

    define void @{CHECK_ACCESS}({_FAULT}) {{
        %record = load ptr, ptr @check.record
        %column = add i64 %mistake, {len(Fault._fields) - Mistake.READ}
        %cell = getelementptr [2 x i64], ptr %record, i64 %field, i64 %column
        %limit = load i64, ptr %cell
        %end = add i64 %start, %elements
        %starts_inside = icmp ult i64 %start, %limit
        %ends_inside = icmp ule i64 %end, %limit
        %is_inside = and i1 %starts_inside, %ends_inside
        br i1 %is_inside, label %good, label %bad
    good:
        ret void
    bad:
        call void @check.fail({_FAULT})
        unreachable
    }}
    """
