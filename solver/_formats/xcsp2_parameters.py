"""The parameters of an XCSP 2.1 global constraint, such as ``[ {1 X} {2 Y} ] <le/> 7``."""

import re
from dataclasses import dataclass
from typing import TypeAlias

from solver._errors import InputError
from solver._model import limits
from solver._model.expressions import atom


@dataclass(frozen=True)
class Dictionary:
    """What stands between braces: values in their conventional order, or each after its ``/key``."""

    entries: "list[Parameter]"

    def values(self, keys: tuple[str, ...]) -> "list[Parameter]":
        given = self.entries[::2]
        if given and all(isinstance(key, str) and key.startswith("/") for key in given):
            by_key = {str(key)[1:]: value for key, value in zip(given, self.entries[1::2], strict=False)}
            if 2 * len(by_key) == len(self.entries) and by_key.keys() <= set(keys):
                return [by_key.get(key, NIL) for key in keys]
        elif len(self.entries) == len(keys):
            return self.entries
        raise InputError(f"expected {{{' '.join(keys)}}} between braces")


# A name, an integer, an empty element as it is spelled, a list or a dictionary.
Parameter: TypeAlias = "str | int | list[Parameter] | Dictionary"

NIL = "<nil/>"
_TOKEN = re.compile(r"[\[\]{}]|[^\s\[\]{}]+")
_CLOSING = {"[": "]", "{": "}"}


def parse(text: str) -> list[Parameter]:
    stack: list[list[Parameter]] = [[]]
    awaited: list[str] = []
    for token in _TOKEN.findall(text):
        if token in _CLOSING:
            awaited.append(_CLOSING[token])
            stack.append([])
            limits.NESTING.check(len(stack))
        elif token in _CLOSING.values():
            if not awaited or awaited.pop() != token:
                raise InputError(f"misplaced {token!r} in the parameters")
            entries = stack.pop()
            stack[-1].append(entries if token == "]" else Dictionary(entries))
        else:
            stack[-1].append(atom(token))
    if awaited:
        raise InputError(f"{awaited[-1]!r} is missing from the parameters")
    return stack[0]
