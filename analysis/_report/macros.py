"""The headline numbers as LaTeX macros, so that a paper's prose follows its results."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

import polars as pl

from analysis._render.latex_names import Typesetter
from analysis._render.table import Tables
from analysis._render.words import printable
from analysis._report.contents import Contents
from analysis._tables.ranking_layout import cells_of
from analysis._tables.scores import VIRTUAL_BEST
from analysis._tables.settings import Settings

_DIGITS = ("Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
# By the ranking's columns, so that each reads as its cell does.
_OF_ONE = {
    "solved": "Solved",
    "optima": "Optima",
    "best_bounds": "BestBounds",
    "score": "Score",
    "gap": "Gap",
    "primal_integral": "PrimalIntegral",
    "par2": "ParTwo",
    "par10": "ParTen",
    "metric_mean": "Mean",
}
_OF_A_PAIR = {
    "speedup": "Speedup",
    "speedup_interval": "SpeedupInterval",
    "speedup_p": "SpeedupP",
    "ratio": "Ratio",
    "ratio_p": "RatioP",
    **{f"{name}_gain": f"{_OF_ONE[name]}Gain" for name in ("score", "gap", "primal_integral")},
    **{f"{name}_gain_p": f"{_OF_ONE[name]}GainP" for name in ("score", "gap", "primal_integral")},
}


def macros(ranking: Tables, contents: Contents, settings: Settings) -> str:
    rows, setter = contents.rows, Typesetter(settings.latex)
    found = {"Runs": f"{len(rows):,}", "Configurations": f"{rows['config'].n_unique():,}"}
    if len(limits := rows["timeout"].unique()) == 1 and limits[0] is not None:
        found["Timeout"] = f"{limits[0]:,g}"
    found["Conclusion"] = " ".join(contents.conclusions)
    for name, text in _of_ranking(ranking.data) if len(ranking.data) else ():
        found.setdefault(name, text)  # a further ranking is on fewer instances
    captions = _spellings(figure.name for figure in contents.figures)
    found |= {f"Caption{captions[one.name]}": f"{one.title}. {one.caption}" for one in contents.figures}
    lines = (
        rf"\newcommand{{\{settings.prefix or 'res'}{name}}}{{{_number(text) or setter.set(setter.packed(text))}}}"
        for name, text in found.items()
    )
    return "\n".join(["% Needs no package.", *lines, ""])


def _of_ranking(data: pl.DataFrame) -> Iterator[tuple[str, str]]:
    spelled = _spellings([*data["config"], *data["baseline"].drop_nulls()])
    for row in data.iter_rows(named=True):
        own, ending = spelled[row["config"]], "WithRestarts" * (row["restarts"] and data["restarts"].n_unique() > 1)
        cells = cells_of(row, "metric_ratio" if "metric_ratio" in row else "node_ratio")
        yield f"Instances{ending}", f"{row['instances']:,}"
        if row["config"] != VIRTUAL_BEST and (row["solved"] or row.get("best_bounds")):
            yield f"Leader{ending}", row["config"]
        yield from ((f"{word}{own}{ending}", cells[name].text) for name, word in _OF_ONE.items() if name in cells)
        if row.get("compared") is not None:
            pair = f"{own}Vs{spelled[row['baseline']]}{ending}"
            yield from ((word + pair, f"{row[word.lower()]:,}") for word in ("Wins", "Losses"))
            yield from ((word + pair, cells[name].text) for name, word in _OF_A_PAIR.items() if name in cells)


def _spellings(names: Iterable[str]) -> dict[str, str]:
    """In letters alone. Names that would be spelled alike each get a hash, so that none passes for another."""
    plain = {name: _letters(name) for name in names}
    uses = Counter(plain.values())
    return {name: word + _hashed(name) * (uses[word] > 1 or not word) for name, word in plain.items()}


def _letters(name: str) -> str:
    ascii_only = unicodedata.normalize("NFKD", printable(name)).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z]+|\d", re.sub(r"(?<=\d)\.(?=\d)", " point ", ascii_only))
    return "".join(_DIGITS[int(word)] if word.isdigit() else word[0].upper() + word[1:] for word in words)


def _hashed(name: str) -> str:
    return "X" + "".join(chr(ord("a") + byte % 26) for byte in hashlib.sha256(printable(name).encode()).digest()[:4])


def _number(text: str) -> str | None:
    """If the text is one, as it reads the same in prose and between dollars."""
    if not (number := re.fullmatch(r"([-+<>~]?)(\d[\d,.]*%?)", text)):
        return None
    sign, digits = number[1].replace("~", r"\sim"), number[2].replace(",", "{,}").replace("%", r"\%")
    return rf"\ensuremath{{{{{sign}}}{digits}}}" if sign else digits
