"""The sentence that opens a ranking."""

from typing import Any

import polars as pl

from analysis._render.table import counted, figure
from analysis._statistics.sign_flips import LEVEL, fewest, mean_difference
from analysis._tables.tested import p_text

_CRITERIA = {"solved": "instances solved", "optima": "optima proved", "best_bounds": "best bounds", "par2": "PAR2"}


def lead(block: pl.DataFrame, scores: list[dict[str, Any]]) -> str:
    """Tests the first criterion in which the best two of `scores` differ. `block` has them by instance."""
    if len(scores) < 2:
        return ""
    first, second = scores[:2]
    shares = block.filter(config=first["config"]).join(block.filter(config=second["config"]), on="instance")
    name = next((name for name in _CRITERIA if first.get(name) != second.get(name)), None)
    if name is None or None in (first[name], second[name]):
        return f"{first['config']} and {second['config']} tie for the lead."
    gap = pl.col(name).cast(pl.Float64) - pl.col(f"{name}_right").cast(pl.Float64)
    gaps = shares.sort("instance").select(gap).to_series().drop_nulls().to_numpy()
    test = mean_difference(gaps[gaps != 0])
    ahead, behind = (figure(row[name]) if name == "par2" else f"{row[name]:,}" for row in (first, second))
    claim = f"{first['config']} leads {second['config']} in {_CRITERIA[name]}, {ahead} to {behind}."
    if test.p is None:
        differing = counted(test.differing, "instance")
        return f"{claim} That is not significant: it rests on {differing}, and a test needs {fewest()}."
    return f"{claim} That is {'' if test.p < LEVEL else 'not '}significant (sign-flip test, p {_stated(test.p)})."


def _stated(p: float) -> str:
    text = p_text(p)
    return text.replace("<", "< ") if "<" in text else f"= {text}"
