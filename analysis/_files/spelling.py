"""One spelling for names that look the same."""

import re
import unicodedata

# Beside the control and format characters: the grapheme joiner, Hangul fillers and variation selectors.
_INVISIBLE = re.compile("[\u034f\u115f\u1160\u3164\uffa0\u180b-\u180d\ufe00-\ufe0f\U000e0100-\U000e01ef]")


def plain(name: str) -> str:
    """With ordinary spaces, without invisible characters, and in Unicode's composed form."""
    if name.isascii() and name.isprintable():
        return name.strip()
    spaced = _INVISIBLE.sub("", re.sub(r"\s", " ", name))
    visible = "".join(letter for letter in spaced if unicodedata.category(letter) not in ("Cc", "Cf"))
    return unicodedata.normalize("NFC", visible).strip()


def as_word(text: str) -> str:
    """A column's name or a status, without regard to case or to what joins its parts."""
    return re.sub(r"[\s-]+", "_", plain(text).lower())


def canonical_heuristic(name: str) -> str:
    """The solver's spelling of one of its heuristics; any other name stays as it is."""
    spelled = name.lower().replace("∨", "or").replace("∧", "and")
    if match := re.fullmatch(r"h([1-4]+)(or|and|)", spelled):
        return f"H{''.join(sorted(match[1]))}{match[2]}"
    return {"ac": "AC", "maxrpc": "maxRPC", "hauto": "Hauto"}.get(spelled, name)
