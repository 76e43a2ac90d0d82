"""Turns numba's pages into a line."""

import re
from collections.abc import Sequence

from solver._errors import PluginError

ALLOWED = (
    "A plug-in computes with ints, floats and bools. It may use if, for and while, most of math, min, max and abs, "
    "tuples and numpy arrays as constants, helper functions, the views' attributes, and state from solver.plugin"
)


def explained(error: Exception, place: str, files: Sequence[str]) -> PluginError:
    """`place` serves if the error names no line in one of the files."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    if files and (where := getattr(error, "loc", None)) and getattr(where, "filename", None) in files:
        place = f"{where.filename}:{where.line}"
    elif files and (at := re.search(rf"({'|'.join(map(re.escape, files))}) \((\d+)\)", text)):
        place = f"{at[1]}:{at[2]}"
    if own := re.search(r"⟦(.*?)⟧", text, re.DOTALL):
        return PluginError(f"{place}: {own[1]}")
    return PluginError(f"{place}: {_cause(text)}. {ALLOWED}")


def _cause(text: str) -> str:
    if "NRT required" in text:
        return "compiled code cannot make a list, a dict, a string or an array, or catch an exception"
    if "yield" in text:
        return "a generator cannot be compiled; write a for loop"
    if name := re.search(r"Untyped global name '(\w+)'", text):
        return f"{name[1]} cannot be used in compiled code"
    if re.search(r"Invalid use of (int|float|bool)\w* with parameters", text):
        return "a number cannot be called; a view's attributes take no parentheses"
    if name := re.search(r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'", text):
        return f"{name[2]}.{name[1]} cannot be used in compiled code"
    if re.search(r">>> (eq|ne|lt|le|gt|ge)\((?!Literal)[A-Z]", text):
        return "views cannot be compared; compare their .index or .value"
    if re.search(r">>> len\([A-Z]\w+\.", text):
        return "that is only for a for loop; its length is .size, .degree or a .count"
    if re.search(r">>> log\(.*,", text):
        return "math.log takes no base here; use math.log2, math.log10 or a quotient"
    if used := re.search(r">>> (.*)", text):
        return f"there is no {re.sub(r'Literal.(int|str).[(].*?[)]', lambda match: match[1], used[1].strip())}"
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    return (lines or ["it cannot be compiled"])[0].rstrip(".:")[:200]
