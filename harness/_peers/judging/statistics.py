"""The figures that a solver reports: its d lines and MiniZinc's, and whatever the suite's patterns find."""

import math
import re

Number = int | float

_MOST_D_LINES = 200  # each name becomes a column
_NUMBER = r"[+-]?(?:(?:\d{1,3}(?:[,_']\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
# A name has a number for its last word only if a wider gap sets the value apart, as in ACE's `d WCK SOL 1  0.01`.
_D_LINE = re.compile(
    rf"d[ \t]+((?:[^\W\d]|[#(])[^\s:=]*(?:[ \t]+[^\s\d:=+.-][^\s:=]*){{0,9}}?(?: \d+(?=  +\d))?)"
    rf"[ \t:=]+({_NUMBER})(?:%|m?s|[kKMG]i?B)?(?:\s.*)?"
)
_MINIZINC = re.compile(r"^%%%mzn-stat: (\w{1,60})=(\S+)$", re.MULTILINE)
_NODES = re.compile(r"^d[ \t]+NODES[ \t]+(\d{1,3}(?:[,_' ]\d{3}){1,5}|\d{1,18})(?:\.0+)?(?:[ \t]+[^\d\n].*)?$", re.M)


def number(text: str) -> Number | None:
    """Digits may come in groups of three. A whole number stays one."""
    if len(text := text.strip()) > 300:
        return None
    if negative := re.fullmatch(r"\(- (.*)\)", text):  # this and the next are as SMT-LIB writes them
        return (value := number(negative[1])) and -value
    if fraction := re.fullmatch(r"\(/ (.*) (\S+)\)", text):
        above, below = number(fraction[1]), number(fraction[2])
        return above / below if above is not None and below else None
    if not re.fullmatch(_NUMBER, text):
        return None
    digits = re.sub("[,_']", "", text)
    if digits.lstrip("+-").isdigit():
        return int(digits)
    return float(digits) if math.isfinite(float(digits)) else None


def statistics_of(stdout: str, matched: dict[str, str]) -> dict[str, Number]:
    """The last value of each, as a column can hold it. `matched` is what the suite's patterns have found."""
    found = _of_d_lines(stdout)
    if counts := _NODES.findall(stdout):
        found["nodes"] = int(re.sub(r"\D", "", counts[-1]))
    for name, text in (dict(list(dict(_MINIZINC.findall(stdout)).items())[:_MOST_D_LINES]) | matched).items():
        if (value := number(text)) is not None:
            found[name] = value
    return {name: value if abs(value) < 2**63 else float(value) for name, value in found.items()}


def _of_d_lines(stdout: str) -> dict[str, Number]:
    by_spelling: dict[str, Number] = {}
    for line in re.findall(r"^d[ \t].{1,500}$", stdout, re.MULTILINE):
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
