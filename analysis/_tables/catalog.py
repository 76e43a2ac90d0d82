"""The tables by name. A new table is a function in a file of its own, and a line in `TABLES`."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._render.table import Table, Tables
from analysis._results.keys import has_values, key_of
from analysis._results.metrics import TIMES, with_metric
from analysis._results.runs import baselines_of, labelled
from analysis._results.select import groups, has_metric, traces_of
from analysis._tables.activity import activity, clusters
from analysis._tables.effort import effect_of_l, strong_share
from analysis._tables.families import families
from analysis._tables.per_instance import per_instance
from analysis._tables.presentation import arranged, ordered_configs, presented
from analysis._tables.ranking import ranking
from analysis._tables.settings import Settings
from analysis._tables.sweep import sweep
from analysis._tables.sweep_keys import varying_keys
from analysis._tables.table5 import table5
from analysis._tables.unsolved import unsolved


@dataclass(frozen=True)
class Options:
    metric: str | None = None
    baselines: Sequence[str] | None = None
    tolerance: float = 0.0
    against: Sequence[str] | None = None  # the keys of sweeps; by default, the few numeric ones that vary
    settings: Settings = field(default_factory=Settings)
    campaigns: pl.DataFrame | None = field(default=None, compare=False)  # the `folder` of each `run_id`, for replays


def with_settings(rows: pl.DataFrame, options: Options) -> tuple[pl.DataFrame, Options]:
    """Labelled rows as the settings name and order them, and the options with what the settings say in their gaps."""
    settings, baselines = options.settings, []
    for name in () if options.baselines else settings.baseline or ():
        try:
            baselines += [name] * bool(baselines_of(rows, [name]))
        except ResultsError as error:  # a filter may have left it out
            warnings.warn(f"{settings.source}baseline: {error}", ResultsWarning, stacklevel=3)
    for key, check, names in (
        ("metric", with_metric, () if options.metric else [settings.metric]),
        ("against", key_of, () if options.against else settings.against or ()),
    ):
        try:
            for name in filter(None, names):
                check(rows, name)
        except ResultsError as error:
            raise ResultsError(f"{settings.source}{key}: {error}") from None
    return presented(rows, settings), replace(
        options,
        metric=options.metric or settings.metric,
        baselines=options.baselines or baselines or None,
        against=options.against or settings.against,
    )


def _sweeps(results: pl.DataFrame, options: Options) -> Tables:
    rows = labelled(results)
    keys = varying_keys(rows) if options.against is None else options.against
    return _joined([sweep(rows, key, metric=options.metric) for key in keys if has_values(rows, key)])


TABLES: dict[str, Callable[[pl.DataFrame, Options], Tables]] = {
    "table5": lambda rows, o: table5(rows, metric=o.metric, baselines=o.baselines, tolerance=o.tolerance),
    "ranking": lambda rows, o: ranking(rows, metric=o.metric, baselines=o.baselines, columns=o.settings.columns),
    "families": lambda rows, o: families(rows, metric=o.metric),
    "instances": lambda rows, o: per_instance(rows, metric=o.metric),
    "unsolved": lambda rows, o: unsolved(rows, metric=o.metric, campaigns=o.campaigns),
    "strong": lambda rows, _: strong_share(rows),
    "l": lambda rows, _: effect_of_l(rows),
    "sweep": _sweeps,
    "activity": lambda traces, _: activity(traces),
    "clusters": lambda traces, _: clusters(traces),
}
# The options that a table reads, but for the keys of sweeps.
_READS = {
    "table5": ("metric", "baselines", "tolerance"),
    "ranking": ("metric", "baselines"),
    **dict.fromkeys(("families", "instances", "unsolved", "sweep"), ("metric",)),
}
FROM_TRACES = ("activity", "clusters")
# The paper's numbers for them.
NUMBERED = {"1": "clusters", "5": "table5", **dict.fromkeys("2346", "instances")}


def unread(name: str, options: Options) -> list[str]:
    """The options that are set, and change nothing in this table."""
    found = [option for option in _READS["table5"] if getattr(options, option) and option not in _READS.get(name, ())]
    compares_times = options.metric == "objective" and name in ("table5", "ranking")
    compares_times |= name in ("families", "unsolved") and options.metric not in (None, *TIMES)
    return found + ["metric"] * compares_times


def for_each_group(
    name: str, rows: pl.DataFrame, options: Options, by: Sequence[str], traces: pl.DataFrame | None = None
) -> Tables:
    """A table for each combination of some keys' values. With `traces`, it is made of those of each group's runs."""
    made, rows = [], with_metric(labelled(rows), options.metric)
    first = ordered_configs(rows, options.settings)
    for group in groups(rows, by):
        if by and name in ("table5", "sweep") and not has_metric(group.rows, options.metric):
            continue
        frame = group.rows if traces is None else traces_of(traces, group.rows) if by else traces
        data, shown = TABLES[name](frame, options)
        for key, value in group.values.items() if len(data) else ():
            is_taken = key in data and key not in ("class", "restarts", "instance", "config", *(options.against or ()))
            data = data.with_columns(pl.lit(value).alias(f"by_{key}" if is_taken else key))
        made.append(Tables(data, [arranged(_of_part(table, group.title), options.settings, first) for table in shown]))
    return _joined(made)


def _of_part(table: Table, part: str) -> Table:
    printed = table.in_print and [_of_part(one, part) for one in table.in_print]
    return replace(table, title=table.title + part, part=part, in_print=printed)


def for_each_class(name: str, frame: pl.DataFrame, options: Options) -> Tables:
    return for_each_group(name, frame, options, ["class"])


def _joined(made: list[Tables]) -> Tables:
    data = pl.concat([tables.data for tables in made], how="diagonal_relaxed") if made else pl.DataFrame()
    return Tables(data, [table for tables in made for table in tables.shown])
