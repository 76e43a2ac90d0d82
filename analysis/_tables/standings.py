"""The runs that are ranked together, under equal limits. Tables and figures of scores all start from these."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from analysis._results.fields import Field, fields
from analysis._results.limits import shared_limit
from analysis._results.optima import HAS_UNKNOWN_BOUND
from analysis._results.runs import FAILED, judged, setting
from analysis._statistics.head_to_head import entries, under_equal_limits
from analysis._words import counted, some


class Standing(NamedTuple):
    restarts: bool
    everyone: pl.DataFrame  # the entries of this restart setting
    held: pl.DataFrame  # those that are scored
    is_main: bool  # and not of a few configurations that ran on few instances
    title: str  # to be appended to another
    notes: list[str]  # on what the scores leave out, and on failures


def standings(rows: pl.DataFrame, time: str, count: str = "nodes") -> Iterator[Standing]:
    """`rows` are labelled, and have the metric `count`."""
    all_runs = entries(judged(rows, time), time, count)
    for restarts in all_runs["restarts"].unique().sort():
        runs = all_runs.filter(restarts=restarts)
        for number, field in enumerate(fields(runs)):
            members = runs.filter(
                pl.col("config").is_in(field.configs), pl.col("instance").is_in(field.instances.implode())
            )
            held = under_equal_limits(members)
            title = setting(restarts, rows) + f", on {counted(len(field.instances), 'instance')}" * (number > 0)
            notes = list(_left_out(field, shared_limit(members), held.filter(HAS_UNKNOWN_BOUND)))
            notes += _failures(held)
            yield Standing(restarts, runs, held, number == 0, title, notes)


def _failures(runs: pl.DataFrame) -> Iterator[str]:
    if tally := runs.filter(FAILED).group_by("config").len().sort("len", "config", descending=[True, False]).rows():
        counts = [f"{count:,} of {config}" for config, count in tally]
        yield f"Runs that crashed, ran out of memory or gave an error count as unsolved: {some(counts)}."


def _left_out(field: Field, limit: float | None, unknown: pl.DataFrame) -> Iterator[str]:
    if len(unknown):
        configs, instances = (some(unknown[name].unique().sort().to_list()) for name in ("config", "instance"))
        yield f"The scores count no bound on {instances}, where that of {configs} at the limit is not known."
    if limit is not None:
        yield f"Time limits differ, so the scores hold all runs to {limit:g} s."
    if field.left_out:
        yield f"The scores leave out {some(field.left_out)}, where runs of {some(field.lacking)} are missing."
    if field.elsewhere:
        yield f"In another ranking, for having run too few of these instances: {some(field.elsewhere)}."
