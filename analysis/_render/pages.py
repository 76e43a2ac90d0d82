"""The pages that tables and figures are made to fit. Lengths are in TeX's points."""

import re
from typing import NamedTuple

from analysis._errors import ResultsError

_POINTS = {"pt": 1.0, "bp": 72.27 / 72, "mm": 7.227 / 2.54, "cm": 72.27 / 2.54, "in": 72.27}
_NARROWEST, _WIDEST = 200, 1000


class Font(NamedTuple):
    command: str
    em: float
    line: float  # from one baseline to the next
    gap: float  # between columns, in ems


_TEN_POINTS = (
    Font(r"\normalsize", 10, 12, 1.2),
    Font(r"\small", 9.25, 11, 0.8),
    Font(r"\fontsize{8}{9.5}\selectfont", 8.5, 9.5, 0.7),
)


class Page(NamedTuple):
    width: float
    height: float = 549
    fonts: tuple[Font, ...] = _TEN_POINTS  # normal, small, and the smallest that a table may use
    across: float | None = None  # the width of two columns together


PAGES = {
    # The class at 12 points has the least room for its letters. These are its fonts, scaled to the width at 10.
    "article": Page(
        345,
        485,
        (Font(r"\normalsize", 10.6, 12.9, 1.2), Font(r"\small", 9.7, 12.1, 0.8), Font(r"\footnotesize", 8.95, 11, 0.7)),
    ),
    "lncs": Page(347, 549),
    "lipics": Page(398, 631, (Font(r"\normalsize", 10, 13, 1.2), Font(r"\small", 9.25, 11.5, 0.8), _TEN_POINTS[2])),
    # The article class's columns, which are narrower than those of IEEE, ACM and AAAI.
    "two-column": Page(229, 549, across=469),
}


def page_of(name: object) -> Page:
    """A class's name, or a width such as 12.2cm."""
    if isinstance(name, str) and (known := PAGES.get(name.lower().replace("llncs", "lncs"))):
        return known
    if not (length := re.fullmatch(rf"(\d+(?:\.\d+)?) ?({'|'.join(_POINTS)})", str(name))):
        raise ResultsError(f"should be {', '.join(PAGES)}, or a width with its unit such as 12.2cm, not {name!r}")
    if not _NARROWEST <= (width := float(length[1]) * _POINTS[length[2]]) <= _WIDEST:
        raise ResultsError(f"the width of the text should be from {_NARROWEST}pt to {_WIDEST}pt, not {name}")
    return Page(width)
