"""Holds the pairs of runs to the limit that `head_to_head` holds their configuration to."""

import polars as pl

from analysis._compare.matching import SIDES
from analysis._problems.checks import Problem, later_answers
from analysis._results.limits import shared_limit
from analysis._statistics.head_to_head import under_equal_limits
from analysis._words import counted

UNEVEN = "time limits differ, so"
_RUN = ["name", "restarts", "instance", "seed"]


def under_one_limit(pairs: pl.DataFrame, rivals: pl.DataFrame) -> tuple[pl.DataFrame, list[Problem]]:
    """Adds each pair's `limit` and `direction`. `rivals` are the entries of both sides."""
    found, held = [], []
    uneven = rivals.group_by("name", "restarts").agg(pl.col("timeout").n_unique() > 1).filter("timeout")
    for config in uneven.select(pl.col("name").cast(pl.String), "restarts").sort("name", "restarts").to_dicts():
        runs = rivals.filter(**config).filter(pl.col("side").n_unique().over("instance") == len(SIDES))
        if (limit := shared_limit(runs, "side")) is None:
            continue
        held.append(under_equal_limits(runs, "side").with_columns(is_late=runs["solved"] & ~pl.col("solved")))
        late = {side: held[-1].filter("is_late", side=side)["instance"] for side in SIDES}
        dropped = "".join(f"{later_answers(names)} {side}" for side, names in late.items() if len(names))
        message = f"{UNEVEN} all runs of {config['name']} are held to {limit:g} s{dropped}"
        found.append(Problem("mixture", f"{message}; bounds are compared only where both are known at that limit"))
    if not held and (count := int((pairs["timeout_before"] != pairs["timeout_after"]).sum())):
        found.append(
            Problem("mixture", f"time limits differ in {counted(count, 'run')}, but no run reached the shorter")
        )
    for side in SIDES if held else ():
        pairs = _with_held(pairs, pl.concat(held).filter(side=side), side)
    own, used = (pl.max_horizontal(f"{name}_before", f"{name}_after") for name in ("timeout", "time"))
    direction = pl.coalesce("direction_after", "direction_before")
    return pairs.with_columns(limit=pl.coalesce(own, used), direction=direction), found


def _with_held(pairs: pl.DataFrame, held: pl.DataFrame, side: str) -> pl.DataFrame:
    facts = held.select(pl.col("name").cast(pl.String), *_RUN[1:], "is_late", "solved", "timeout", "objective")
    now = pairs.select(_RUN).join(facts.unique(_RUN), on=_RUN, how="left", maintain_order="left")
    was_held = now["solved"].is_not_null()
    return pairs.with_columns(
        *(now[name].zip_with(was_held, pairs[f"{name}_{side}"]).alias(f"{name}_{side}") for name in facts.columns[-3:]),
        pl.when(now["is_late"]).then(pl.lit("TIMEOUT")).otherwise(f"status_{side}").alias(f"status_{side}"),
    )
