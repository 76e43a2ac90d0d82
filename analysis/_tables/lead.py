"""The sentence that opens a ranking."""

import polars as pl

from analysis._statistics.head_to_head import on_equal_terms
from analysis._statistics.resolution import worth_of_zero
from analysis._statistics.sign_flips import LEVEL, fewest, mean_difference
from analysis._tables import scores
from analysis._tables.tested import Row, p_text
from analysis._words import counted


def lead(runs: pl.DataFrame, ranked: list[Row]) -> str:
    """Tests the first criterion in which the best two differ.

    The ranking's scores depend on the other rows' gaps and limits, so the test is on the `entries` of those two alone.
    """
    if len(ranked) < 2:
        return ""
    first, second = (row["config"] for row in ranked[:2])
    name = _deciding(*ranked[:2])
    if name is None:
        return "Nothing was solved. " * (not ranked[0]["solved"]) + f"{first} and {second} tie for the lead."
    claim = f"{first} leads {second} in {_standing(name, *ranked[:2])}."
    pair, _ = on_equal_terms(runs.filter(config=first), runs.filter(config=second))
    floor = _floor(pair)
    terms = "on equal terms" + f" and with no time below {floor:g} s" * (floor > 0)
    block = scores.by_instance(pair.with_columns(pl.col("time").clip(floor)))
    alone = scores.ranked(block)[1:] if len(block) else []
    if not alone or alone[0]["config"] != first or _deciding(*alone) != name:
        return f"{claim} That is not significant: {_otherwise(alone)} when the two are compared alone, {terms}."
    if _standing(name, *alone) != _standing(name, *ranked[:2]):
        claim += f" Compared alone, {terms}, it leads in {_standing(name, *alone)}."
    own, rival = (block.filter(config=config)[name].cast(pl.Float64).fill_null(0) for config in (first, second))
    gaps = (own - rival).round(12).to_numpy()
    test = mean_difference(gaps[gaps != 0])
    if test.p is None:
        differing = counted(test.differing, "instance")
        return f"{claim} That is not significant: it rests on {differing}, and a test needs {fewest()}."
    stated = p_text(test.p).replace("<", "< ") if test.p < 0.001 else f"= {p_text(test.p)}"
    return f"{claim} That is {'' if test.p < LEVEL else 'not '}significant (sign-flip test, p {stated})."


def _floor(pair: pl.DataFrame) -> float:
    """Where a side has times of 0, nothing below its resolution tells the two apart."""
    sides = [pair.filter("solved", is_base=side)["time"] for side in (True, False)]
    return max((worth_of_zero(own, rivals) for own, rivals in (sides, sides[::-1]) if (own == 0).any()), default=0)


def _deciding(first: Row, second: Row) -> str | None:
    known = (name for name in scores.CRITERIA if None not in (first.get(name), second.get(name)))
    return next((name for name in known if abs(first[name] - second[name]) > 1e-12 * abs(first[name])), None)


def _standing(name: str, first: Row, second: Row) -> str:
    ahead, behind = (scores.written(name, row[name]) for row in (first, second))
    return f"{scores.CRITERIA[name]}, {ahead} to {behind}"


def _otherwise(alone: list[Row]) -> str:
    name = _deciding(*alone) if alone else None
    return f"{alone[0]['config']} leads in {_standing(name, *alone)}," if name else "neither leads"
