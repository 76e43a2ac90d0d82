"""Who is ranked with whom. Scores are fair only on instances that all the rivals ran."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl


class Field(NamedTuple):
    configs: list[str]
    instances: pl.Series  # that all of them ran
    left_out: list[str]  # instances that only some of them ran
    lacking: list[str]  # the configurations that lack one of those
    elsewhere: list[str]  # the configurations that are not in this field


def fields(runs: pl.DataFrame) -> Iterator[Field]:
    """For runs of one restart setting. Every configuration is in at least one field.

    A field forms around the most widely run configuration that is in none yet. It takes each other one that ran on more
    than half of that one's instances, as long as an instance remains that all of them ran.
    """
    names, instances = runs["config"].unique().sort(), runs["instance"].unique().sort()
    ran = np.zeros((len(names), len(instances)), dtype=bool)
    ran[tuple(runs[name].rank("dense").to_numpy() - 1 for name in ("config", "instance"))] = True
    widest_first, placed = np.argsort(-ran.sum(axis=1), kind="stable"), np.zeros(len(names), dtype=bool)
    for first in widest_first:
        if placed[first]:
            continue
        members, common = np.zeros(len(names), dtype=bool), ran[first]
        for rival in widest_first:
            if 2 * (ran[rival] & ran[first]).sum() > ran[first].sum() and (ran[rival] & common).any():
                members[rival], common = True, common & ran[rival]
        placed |= members
        partly = ran[members].any(axis=0) & ~common
        yield Field(
            names.filter(members).to_list(),
            instances.filter(common),
            instances.filter(partly).to_list(),
            names.filter(members & ~ran[:, partly].all(axis=1)).to_list(),
            names.filter(~members).to_list(),
        )
