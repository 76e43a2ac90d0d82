"""A `[report]` table: how a paper wants its tables and figures. docs/report.md describes the keys."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from analysis._errors import ResultsError
from analysis._render.pages import page_of
from analysis._results.keys import nearest
from analysis._tables.ranking_layout import check_columns
from analysis._words import MARK


class Label(NamedTuple):
    text: str
    latex: str | None = None

    @property
    def shown(self) -> str:
        return self.text if self.latex is None else f"{MARK}{self.text}{MARK}"


@dataclass(frozen=True)
class Settings:
    page: str = "article"
    labels: Mapping[str, Label] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    columns: tuple[str, ...] | None = None
    baseline: tuple[str, ...] | None = None
    metric: str | None = None
    against: tuple[str, ...] | None = None
    scatter: tuple[tuple[str, ...], ...] = ()  # pairs of configurations
    bounds: tuple[str, ...] = ()  # instances
    captions: Mapping[str, Label] = field(default_factory=dict)  # by the name of a table's file
    prefix: str | None = None  # of macros and labels
    source: str = "report."  # how a key begins in a message

    @property
    def latex(self) -> dict[str, str]:
        """The source of each label that has LaTeX of its own."""
        return {label.text: label.latex for label in self.labels.values() if label.latex}

    @staticmethod
    def of(table: Mapping[str, Any], source: str = "report.") -> "Settings":
        values = {}
        for key, value in table.items():
            if key not in _READERS:
                hint = nearest(key, _READERS) or f"; there are {', '.join(_READERS)}"
                raise ResultsError(f"{source}{key}: unknown key{hint}")
            try:
                values[key] = _READERS[key](value)
            except ResultsError as error:
                raise ResultsError(f"{source}{key}: {error}") from None
        return Settings(**values, source=source)


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ResultsError(f"should be text in quotes, not {value!r}")
    return value.replace(MARK, "")


def _names(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(_text, value if isinstance(value, list | tuple) else [value])))


def _page(value: object) -> str:
    page_of(value)
    return str(value)


def _columns(value: object) -> tuple[str, ...]:
    if not (names := _names(value)):
        raise ResultsError("the list is empty")
    check_columns(names)
    return names


def _pairs(value: object) -> tuple[tuple[str, ...], ...]:
    is_nested = isinstance(value, list | tuple) and not any(isinstance(one, str) for one in value)
    pairs = tuple(map(_names, value if is_nested and isinstance(value, list | tuple) else [value]))
    if any(len(pair) != 2 for pair in pairs):
        raise ResultsError(f'should be pairs of configurations, as in [["AC", "H1"]], not {value!r}')
    return pairs


def _labels(value: object) -> dict[str, Label]:
    if not isinstance(value, Mapping):
        raise ResultsError(f'should be a table, as in {{ H1 = "Ours" }}, not {value!r}')
    labels = {}
    for name, given in value.items():
        parts = given if isinstance(given, Mapping) else {"text": given}
        if not parts or parts.keys() - {"text", "latex"}:
            raise ResultsError(
                f"{name!r} should be text, or a table with `latex` and `text`; a name with a dot in it needs quotes"
            )
        try:
            labels[name] = Label(_text(parts.get("text", name)), _source(parts["latex"]) if "latex" in parts else None)
        except ResultsError as error:
            raise ResultsError(f"{name!r} {error}") from None
    return labels


def _source(value: object) -> str:
    """It is the user's own LaTeX. Only what would break the table around it is refused."""
    bare = re.sub(r"\\[^\x00-\x1f]", "", source := _text(value))
    if re.search(r"[\x00-\x1f]", bare):
        raise ResultsError(f"has a control character in {source!r}; write LaTeX in single quotes")
    if re.search(r"[%&#\\]", bare) or bare.count("{") != bare.count("}") or bare.count("$") % 2:
        raise ResultsError(f"has a bare %, & or #, or an unmatched brace or $, in its LaTeX: {source}")
    return source


def _prefix(value: object) -> str:
    if not re.fullmatch(r"[A-Za-z]+", _text(value)):
        raise ResultsError(f"begins the names of LaTeX macros, so it should be only letters, not {value!r}")
    return str(value)


_READERS: dict[str, Callable[[object], Any]] = {
    "page": _page,
    "labels": _labels,
    "order": _names,
    "columns": _columns,
    "baseline": _names,
    "metric": _text,
    "against": _names,
    "scatter": _pairs,
    "bounds": _names,
    "captions": _labels,
    "prefix": _prefix,
}
