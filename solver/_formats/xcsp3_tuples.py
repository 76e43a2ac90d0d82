"""The tuples of an XCSP3 table, such as ``(0,1,*)(2,0,1)``, as an array with a row for each."""

import re
from collections.abc import Mapping
from functools import cache

import numpy as np

from solver._errors import InputError, UnsupportedError
from solver._formats import xcsp_values
from solver._formats.xml_tree import Element
from solver._model.expressions import integer
from solver._model.rules import STAR, Values

_NO_SYMBOL = STAR + 1  # like any value outside the domains, it matches nothing
_BRACKETS = str.maketrans("(),", "   ")
_MOST_DIGITS = 18
_SHORT_TEXT = 1500  # characters, below which reading in bulk does not pay


def rows(element: Element, arity: int, symbols: Mapping[str, int] | None) -> Values:
    text = element.text
    if symbols is None and (few := few_rows(text, arity)) is not None:
        return few
    if symbols is None and (plain := _plain_rows(text, arity)) is not None:
        return plain
    if re.search(r"[{}≠≤≥﹤﹥∁]|\.\.", text):
        raise UnsupportedError("tuples that hold sets, ranges or comparisons are not supported")
    value = r"\s*[^\s(),]+\s*"
    if re.sub(rf"\({value}(?:,{value}){{{arity - 1}}}\)", "", text).strip():
        raise InputError(f"<{element.tag}> must list tuples of {arity} values, each in brackets")
    return values(text.translate(_BRACKETS), symbols).reshape(-1, arity)


def values(text: str, symbols: Mapping[str, int] | None) -> Values:
    if symbols is None and "*" not in text:
        return xcsp_values.integers(text)
    special = {**(symbols or {}), "*": STAR}
    words = [special.get(word, _NO_SYMBOL if symbols and word.isidentifier() else word) for word in text.split()]
    return np.array([integer(word) if isinstance(word, str) else word for word in words], np.int64)


def few_rows(text: str, arity: int) -> Values | None:
    """None unless the text is short and holds only tuples of integers."""
    if len(text) > _SHORT_TEXT or not _integer_tuples(arity).fullmatch(text):
        return None
    return np.fromstring(text.translate(_BRACKETS), np.int64, sep=" ").reshape(-1, arity)


@cache
def _integer_tuples(arity: int) -> re.Pattern[str]:
    value = rf"-?[0-9]{{1,{_MOST_DIGITS}}}"
    return re.compile(rf"[ \n\t]*(?:\({value}(?:,{value}){{{arity - 1}}}\)[ \n\t]*)+")


def _plain_rows(text: str, arity: int) -> Values | None:
    """Read integers and stars in bulk, a decimal place at a time. None if the text holds anything else."""
    data = text.strip().encode()
    if b" " in data or b"\n" in data:
        data = re.sub(rb"\)\s+\(", b")(", data)
    if not (data.startswith(b"(") and data.endswith(b")")) or data.translate(None, b"0123456789(),*-"):
        return None
    data = data.replace(b")(", b";")[1:-1] + b";"
    marks = data.translate(None, b"0123456789*-")
    if marks != (b"," * (arity - 1) + b";") * (len(marks) // arity):
        return None
    chars = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((chars == ord(",")) | (chars == ord(";")))
    lengths = np.diff(ends, prepend=-1) - 1
    first = chars[ends - lengths]
    negative, stars = first == ord("-"), first == ord("*")
    lengths -= negative
    if lengths.min() < 1 or lengths.max() > _MOST_DIGITS or (lengths[stars] > 1).any():
        return None
    if np.count_nonzero(negative) != data.count(b"-") or np.count_nonzero(stars) != data.count(b"*"):
        return None
    digits = chars - np.uint8(ord("0"))
    found = digits[ends - 1].astype(np.int64)
    for place in range(1, lengths.max()):
        longer = np.flatnonzero(lengths > place)
        found[longer] += digits[ends[longer] - 1 - place].astype(np.int64) * 10**place
    found[negative] *= -1
    found[stars] = STAR
    return found.reshape(-1, arity)
