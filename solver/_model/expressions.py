"""XCSP's functional notation, such as ``gt(dist(x,y),3)``, as a tree of tuples. Nothing is handed to ``eval``."""

import re
from collections.abc import Callable, Iterator
from typing import TypeAlias

from solver._errors import InputError, UnsupportedError
from solver._model import limits

# An integer, a name, or (operator, operand, ...).
Expression: TypeAlias = "int | str | tuple[Expression, ...]"

_MANY = 10**9
ARITY = {
    **dict.fromkeys(("neg", "abs", "sqr", "not"), (1, 1)),
    **dict.fromkeys(("sub", "div", "mod", "pow", "dist", "lt", "le", "ge", "gt", "imp", "in", "notin"), (2, 2)),
    **dict.fromkeys(("add", "mul", "min", "max", "and", "or", "xor"), (1, _MANY)),
    **dict.fromkeys(("eq", "ne", "iff"), (2, _MANY)),
    "if": (3, 3),
    "set": (0, _MANY),
}
LOGICAL = frozenset({"lt", "le", "ge", "gt", "eq", "ne", "not", "and", "or", "xor", "iff", "imp", "in", "notin"})
_TOKEN = re.compile(r"[(),]|[^\s(),]+")
_INTEGER = re.compile(r"[+-]?[0-9]+\Z")


def integer(text: str) -> int:
    """A value as a file spells it."""
    if not _INTEGER.match(text):
        raise InputError(f"expected an integer, found {text[:40]!r}")
    value = int(text) if len(text) < 400 else 2**64
    limits.VALUE_BITS.check(value.bit_length())
    return value


def atom(token: str) -> int | str:
    return integer(token) if _INTEGER.match(token) else token


def parse_all(text: str) -> list[Expression]:
    """The expressions in a text, which white space separates."""
    if "(" not in text and ")" not in text:
        words = text.split()
        return list(map({word: atom(word) for word in dict.fromkeys(words)}.__getitem__, words))
    stack: list[list[Expression]] = [[]]
    previous = ","
    for token in _TOKEN.findall(text):
        if token == "(":
            if previous in "(),":
                raise InputError("an opening bracket follows no operator")
            stack.append([stack[-1].pop()])
            limits.NESTING.check(len(stack))
        elif token in "),":
            if len(stack) == 1 or previous == "," or (previous, token) == ("(", ","):
                raise InputError(f"misplaced {token!r} in an expression")
            if token == ")":
                call = tuple(stack.pop())
                stack[-1].append(call)
        elif len(stack) > 1 and previous not in "(,":
            raise InputError(f"a comma is missing before {token[:40]!r}")
        else:
            stack[-1].append(atom(token))
        previous = token
    if len(stack) > 1:
        raise InputError("a bracket in an expression is never closed")
    return stack[0]


def parse(text: str) -> Expression:
    found = parse_all(text)
    if len(found) != 1:
        raise InputError(f"expected one expression, found {len(found)}")
    return found[0]


def validate(node: Expression, *, set_expected: bool = False) -> None:
    """Refuse unknown operators, wrong operand counts and misplaced sets."""
    if set_expected != (isinstance(node, tuple) and node[0] == "set"):
        raise InputError("set(...) belongs in the second place of in(...) or notin(...), and only there")
    if not isinstance(node, tuple):
        return
    operator, *operands = node
    if not isinstance(operator, str) or operator not in ARITY:
        raise UnsupportedError(f"unknown operator {operator!r}")
    least, most = ARITY[operator]
    if not least <= len(operands) <= most:
        raise InputError(f"{operator} cannot take {len(operands)} operands")
    for place, operand in enumerate(operands):
        validate(operand, set_expected=place == 1 and operator in ("in", "notin"))


def names(node: Expression) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, tuple):
        for operand in node[1:]:
            yield from names(operand)


def substitute(node: Expression, replace: Callable[[str], Expression]) -> Expression:
    if isinstance(node, tuple):
        return (node[0], *[substitute(operand, replace) for operand in node[1:]])
    return replace(node) if isinstance(node, str) else node


def unparse(node: Expression) -> str:
    return f"{node[0]}({','.join(map(unparse, node[1:]))})" if isinstance(node, tuple) else str(node)
