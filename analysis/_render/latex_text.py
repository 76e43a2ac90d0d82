"""Any text as LaTeX that sets it readably, and how wide it comes out."""

import re
import unicodedata
from functools import lru_cache

from analysis._render import latex_symbols as symbols
from analysis._render.words import printable

# In ems of Computer Modern, rounded up. Any other is at most `_WIDEST`, or 0.7 in lower case.
_CLASSES = {
    0.28: "il.,:;!'`[]|",
    0.34: " fj-",
    0.40: "Irst()",
    0.45: "cez",
    0.50: "0123456789ag$*/?\\^_{}~",
    0.56: 'Jbdhknopquvxy"S',
    0.70: "EFLPZ",
    0.79: "ABCDGHKNOQRTUVXYw&+<=>@×≤≥",
    0.87: "m#%æœϖ",
    1.34: "©®…∑∏",
}
_WIDTHS = {character: width for width, characters in _CLASSES.items() for character in characters}
_WIDEST, BOLD, _KERN = 1.05, 1.2, 0.01
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=')(?=')|(?<=,)(?=,)")
_SIGN = re.compile(r"(?<![^ ])[-~](?=\d)|(?<=\()~(?=\))")  # of a number, or in the note on it
_SET = symbols.ESCAPES | symbols.LETTERS | symbols.SIGNS
_SCRIPTS = {"<super>": "textsuperscript", "<sub>": "textsubscript"}


def latex_text(text: str) -> str:
    if re.fullmatch(r"[0-9]+([.,][0-9]+)*", text):
        return text
    return _LIGATURE.sub("{}", "".join(_set(letter)[0] for letter in _letters(printable(text))))


@lru_cache(maxsize=1 << 16)
def ems(text: str) -> float:
    """At least the width of a text, in the default font."""
    return sum(_set(letter)[1] + _KERN for letter in _letters(text))


def _letters(text: str) -> list[str]:
    """Each character, and with a letter the accents that follow it."""
    letters: list[str] = []
    text = _SIGN.sub(lambda sign: "\N{MINUS SIGN}" if sign[0] == "-" else "\N{TILDE OPERATOR}", text)
    for character in unicodedata.normalize("NFC", text):
        if letters and letters[-1][0].isalpha() and unicodedata.combining(character):
            letters[-1] += character
        else:
            letters.append(character)
    return letters


@lru_cache(maxsize=1 << 12)
def _set(letter: str) -> tuple[str, float]:
    """The LaTeX for a character and its accents, and its width."""
    if letter in _SET or letter.isascii():
        return _SET.get(letter, letter), _WIDTHS.get(letter, 0.7 if letter.islower() else _WIDEST)
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if accents and (base.isascii() or base in _SET or base in symbols.TRANSLITERATED):
        return _accented(base, accents)
    plain = symbols.TRANSLITERATED.get(letter) or unicodedata.normalize("NFKC", letter)
    if plain == letter or len(plain) > 4:  # a few signs stand for whole phrases
        plain = "".join(map(_spelled, letter))
    script = _SCRIPTS.get(unicodedata.decomposition(letter[0]).partition(" ")[0])
    return rf"\{script}{{{latex_text(plain)}}}" if script else latex_text(plain), ems(plain)


def _accented(base: str, accents: list[str]) -> tuple[str, float]:
    latex, width = _set(base)
    above = [symbols.ABOVE[accent] for accent in accents if accent in symbols.ABOVE]
    if above and base in "ij":
        latex, width = "\\" + base, 0.5
    for place, command in enumerate(above):
        if place or not (base.isascii() and base.isalpha()):
            latex = rf"$\{symbols.STACKED.get(command, 'dot')}{{\mbox{{{latex}}}}}$"
        else:
            latex = rf"\{command}{{{latex}}}"
    beside = ""
    for accent in accents:
        if accent in symbols.BELOW:
            latex = rf"\{symbols.BELOW[accent]}{{{latex}}}"
        elif accent == symbols.OGONEK:
            latex = rf"{{\fontencoding{{T1}}\selectfont\k{{{latex}}}}}"
        elif accent in symbols.BESIDE:
            beside, width = beside + symbols.BESIDE[accent], width + 0.5
        elif accent not in symbols.ABOVE:
            beside, width = beside + latex_text(_spelled(accent)), width + ems(_spelled(accent))
    return latex + beside, max(width, 0.5)


def _spelled(character: str) -> str:
    """In brackets, Unicode's name for a character if that is short, or else its code point."""
    name = re.sub(r".* (LETTER|SYLLABLE) |^COMBINING ", "", unicodedata.name(character, ""))
    if not 0 < len(name) <= 16 or name.startswith("CJK"):
        return f"[U+{ord(character):04X}]"
    return f"[{name.capitalize() if character.isupper() else name.lower()}]"
