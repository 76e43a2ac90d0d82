"""Filters and groups rows by any key. A configuration that lacks a parameter stays, as a rival for those with it."""

import operator
import re
import warnings
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._results.contradictions import remembered
from analysis._results.keys import Key, in_order, key_of, nearest, spelled, values_of
from analysis._results.metrics import METRICS, TIMES, metric_column, with_metric
from analysis._results.runs import labelled, setting
from analysis._results.traces import SUFFIX

_CONDITION = re.compile(r"\s*([^<>=!]*[^<>=!\s])\s*(<=|>=|!=|==?|<|>)\s*(.*\S)\s*", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SHOWN = 12
_OUTCOMES = (*METRICS, "status", "checked", "error")


class Group(NamedTuple):
    values: dict[str, Any]  # by key
    rows: pl.DataFrame
    title: str = ""  # to be appended to another


def where(results: pl.DataFrame, *conditions: str) -> pl.DataFrame:
    """The rows that meet every condition, such as `tightness>=0.3` or `order=wdeg,chs` or `instance=qwh*`.

    They keep all their columns.
    """
    rows = labelled(results)
    whole = rows.hstack([column for column in results if column.name not in rows])
    if not conditions:
        return whole
    kept = whole.with_columns(remembered(rows)).filter(*(_meets(rows, condition) for condition in conditions))
    if kept.is_empty():
        raise ResultsError(f"no run has {' and '.join(conditions)}")
    return kept


def _meets(rows: pl.DataFrame, condition: str) -> pl.Series:
    if not (match := _CONDITION.fullmatch(condition)):
        raise ResultsError(f"{condition!r} is no condition; write KEY=VALUE, or use !=, <, <=, > or >= (in quotes)")
    name, sign, text = match.groups()
    key = _key(rows, name)
    values = values_of(rows, key)
    known = in_order(values)
    if not known:
        raise ResultsError(f"{condition}: no run has a value for {name}")
    if sign in _ORDERS:
        if not values.dtype.is_numeric():
            raise ResultsError(f"{condition}: {name} is not a number, so only = and != apply")
        if (bound := _number(text)) is None:
            raise ResultsError(f"{condition}: {text!r} is not a number")
        chosen = [value for value in known if _ORDERS[sign](_number(spelled(value)) or 0, bound)]
    else:
        words = [text] if text in known else [word.strip() for word in text.split(",")]
        chosen = [value for word in words for value in _named(word, known, condition, name)]
    meets = values.is_in(pl.Series(chosen, dtype=values.dtype).implode())
    return (~meets).fill_null(True) if sign == "!=" else meets.fill_null(key.is_parameter)


def _key(rows: pl.DataFrame, name: str) -> Key:
    if name in _OUTCOMES:
        message = f"choosing runs by {name} hides the others' outcomes, so a comparison of these can favour either side"
        warnings.warn(message, ResultsWarning, stacklevel=2)
    return key_of(rows, name)


def _number(text: str) -> float | None:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return None


def _named(word: str, known: list[Any], condition: str, name: str) -> list[Any]:
    if isinstance(known[0], bool):
        found = [value for value in known if spelled(value) == word.lower()]
    elif isinstance(known[0], str):
        found = [value for value in known if spelled(value) == word]
        found = found or [value for value in known if fnmatchcase(value, word.replace("[", "[[]"))]
    else:
        found = [value for value in known if _number(word) in (value, _number(spelled(value)))]
    if not found:
        names = list(map(spelled, known))
        listed = ", ".join(names[:_SHOWN]) + ", ..." * (len(names) > _SHOWN)
        hint = nearest(word, names) if isinstance(known[0], str) else ""
        raise ResultsError(f"{condition}: no run has the {name} {word!r}{hint} (there are {listed})")
    return found


def groups(rows: pl.DataFrame, by: Sequence[str]) -> list[Group]:
    """A group for each combination of values that occurs; without keys, one of all rows."""
    found = [Group({}, rows.with_columns(remembered(rows)) if by else rows)]
    for name in dict.fromkeys(by):
        key, parts = _key(rows, name), []
        for group in found:
            values = values_of(group.rows, key)
            known = in_order(values)
            for value in known:
                kept = group.rows.filter((values == value).fill_null(key.is_parameter))
                parts.append(Group(group.values | {name: value}, kept))
            if values.has_nulls() and not (known and key.is_parameter):
                parts.append(Group(group.values | {name: None}, group.rows.filter(values.is_null())))
        found = parts
    return [group._replace(title=_title(group, rows)) for group in found]


def _title(group: Group, whole: pl.DataFrame) -> str:
    """A group's tables cannot tell that other groups have another restart setting."""
    is_silent = "restarts" not in group.values and group.rows["restarts"].n_unique() == 1
    values = "".join(f", {name} {spelled(value)}" for name, value in group.values.items())
    return (setting(group.rows["restarts"][0], whole) if is_silent else "") + values


def has_metric(rows: pl.DataFrame, metric: str | None) -> bool:
    """A statistic may be there for only some groups of runs."""
    try:
        return metric is None or metric in TIMES or with_metric(rows, metric)[metric_column(metric)].is_not_null().any()
    except ResultsError:
        return False


def traces_of(traces: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The traces of these runs."""
    if traces.is_empty():
        return traces
    runs = set(rows["run_id"])
    files = [file for file in traces["trace"].unique() if Path(file).name.removesuffix(SUFFIX) in runs]
    return traces.filter(pl.col("trace").is_in(files))
