"""The figures that a solver reports: its d lines, and whatever the suite's patterns find."""

import math
import re
from collections import deque

from harness._peers.capture import plain

Number = int | float

_MOST_D_LINES = 200  # each name becomes a column
_NUMBER = r"[+-]?(?:(?:\d{1,3}(?:[,_']\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
# A name has a number for its last word only if a wider gap sets the value apart, as in ACE's `d WCK SOL 1  0.01`.
_D_LINE = re.compile(
    rf"d[ \t]+((?:[^\W\d]|[#(])[^\s:=]*(?:[ \t]+[^\s\d:=+.-][^\s:=]*){{0,9}}?(?: \d+(?=  +\d))?)"
    rf"[ \t:=]+({_NUMBER})(?:%|m?s|[kKMG]i?B)?(?:\s.*)?"
)
_NODES = re.compile(r"^d[ \t]+NODES[ \t]+(\d{1,3}(?:[,_' ]\d{3}){1,5}|\d{1,18})(?:\.0+)?(?:[ \t]+[^\d\n].*)?$", re.M)


def number(text: str) -> Number | None:
    """Digits may come in groups of three. A whole number stays one if a column can hold it."""
    if len(text) > 400 or not re.fullmatch(_NUMBER, text):
        return None
    digits = re.sub("[,_']", "", text)
    if digits.lstrip("+-").isdigit() and abs(int(digits)) < 2**63:
        return int(digits)
    return float(digits) if math.isfinite(float(digits)) else None


def statistics_of(answer: str, patterns: dict[str, str], stdout: bytes, stderr: bytes) -> dict[str, Number]:
    """The last value of each. A pattern is tried on standard error if it matches nowhere in standard output."""
    found = _of_d_lines(answer)
    if counts := _NODES.findall(answer):
        found["nodes"] = int(re.sub(r"\D", "", counts[-1]))
    texts = [plain(stream).replace("\r\n", "\n") for stream in (stderr, stdout) if patterns]
    for name, pattern in patterns.items():
        last = deque((match[1] for text in texts for match in re.finditer(pattern, text, re.MULTILINE)), maxlen=1)
        if last and (value := number((last[0] or "").strip())) is not None:
            found[name] = value
    return found


def _of_d_lines(answer: str) -> dict[str, Number]:
    by_spelling: dict[str, Number] = {}
    for line in re.findall(r"^d[ \t].{1,500}$", answer, re.MULTILINE):
        if (match := _D_LINE.fullmatch(line)) and (value := number(match[2])) is not None:
            spelling = "_".join(match[1].lower().split())
            if spelling in by_spelling or len(by_spelling) < _MOST_D_LINES:
                by_spelling[spelling] = value
    found: dict[str, Number] = {}
    for spelling, value in by_spelling.items():
        name = re.sub(r"[\W_]+", "_", spelling).strip("_")
        while name in found:  # ACE has both WCK SOL 1 and WCK SOL-1
            name += "_2"
        if name:
            found[name] = value
    return found
