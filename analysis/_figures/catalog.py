"""Which figures a set of results gets."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import polars as pl

from analysis._figures import comparisons, curves, over_time, paper_figures
from analysis._figures.costs import SOLVED, best_first, costs_of
from analysis._figures.style import Colors, Figure
from analysis._figures.sweeps import against_key
from analysis._render.words import file_names
from analysis._results.anytime import final_gaps
from analysis._results.keys import check_key, has_values, key_of, listed
from analysis._results.optima import IS_OPTIMISATION
from analysis._results.runs import (
    baselines_of,
    configs_of,
    labelled,
    setting,
    time_metric,
    unlabelled,
    usable,
    widely_run,
)
from analysis._results.select import Group, groups, has_metric
from analysis._tables.catalog import Options
from analysis._tables.effort import sweeps
from analysis._tables.presentation import shown_as
from analysis._tables.standings import standings
from analysis._tables.sweep import sweeps_against
from analysis._tables.sweep_keys import varying_keys
from analysis._words import some

_MOST_CONFIGS, _MOST_BASELINES = 24, 4
_MOST_IN_ALL_PAIRS = 4  # configurations, of which every two get a scatter plot of their own


class View(NamedTuple):
    """The runs of one group and one restart setting."""

    runs: pl.DataFrame  # as `usable` gives them
    costs: pl.DataFrame
    colors: Colors
    name: str  # how the names of its figures end
    title: str  # and their titles


def figures(
    results: pl.DataFrame,
    *,
    baselines: Sequence[str] | None = None,
    traces: pl.DataFrame | None = None,
    metric: str | None = None,
    against: str | Sequence[str] | None = None,
    by: str | Sequence[str] = (),
) -> list[Figure]:
    """Each has a `name`, a `title`, a `caption` and an Altair `chart`. One that would be empty is left out.

    `metric` is drawn against each key in `against`. With `by`, each group of runs gets its own figures.
    """
    options = Options(metric, baselines, against=listed(against) if against else None)
    return figures_and_views(labelled(results), options, listed(by), traces)[0]


def figures_and_views(
    rows: pl.DataFrame, options: Options, by: Sequence[str], traces: pl.DataFrame | None
) -> tuple[list[Figure], list[View]]:
    found: list[Figure] = []
    views: list[View] = []
    for key in options.against or ():
        check_key(rows, key)
    for group in groups(rows, by):
        time = time_metric(group.rows, options.metric)
        for view in _views(group, time):
            made = _of_view(view, baselines_of(group.rows, options.baselines), time, options)
            found += [one.of_part(view.name, view.title) for one in made]
            views.append(view)
        others = [*_over_time(group.rows, time, options), *_against_l(group.rows)]
        others += _of_sweeps(group.rows, options) if not by or has_metric(group.rows, options.metric) else ()
        found += [one.of_part(group.title, group.title) for one in others]
    if traces is not None and len(traces):
        found += paper_figures.activity_figures(traces)
    # Vega-Lite builds its accessibility labels as expressions, in which a name could be taken for code.
    return [
        figure._replace(name=name, chart=figure.chart.configure(aria=False))
        for figure, name in zip(found, file_names([figure.name for figure in found]), strict=True)
    ], views


def _endings(restarts: bool, rows: pl.DataFrame) -> tuple[str, str]:
    title = setting(restarts, rows)
    return "-restarts" * bool(restarts and title), title


def _views(group: Group, time: str) -> Iterator[View]:
    runs = usable(group.rows, time)
    for costs in costs_of(runs, time).partition_by("restarts"):
        name, title = _endings(restarts := costs["restarts"][0], group.rows)
        yield View(runs.filter(restarts=restarts), costs, _colors(group.rows), name + group.title, title + group.title)


def _colors(rows: pl.DataFrame) -> Colors:
    """The most widely run configuration of a heuristic gets its usual colour."""
    order = (
        rows.group_by("config", unlabelled("heuristic"))
        .agg(pl.col("instance").n_unique())
        .sort("instance", "config", descending=[True, False])
    )
    return Colors(order["config"].to_list(), order["heuristic"].to_list())


def _note_on_the_best(configs: list[str]) -> str:
    return f" The best {_MOST_CONFIGS} of {len(configs)} configurations are drawn." * (len(configs) > _MOST_CONFIGS)


def _of_view(view: View, baselines: list[str], time: str, options: Options) -> list[Figure]:
    part, made = widely_run(view.costs), []
    against = [baseline for baseline in baselines if baseline in configs_of(part)]
    kept = list(dict.fromkeys([*against, *best_first(part)]))
    note = _note_on_the_best(kept)
    if narrow := [config for config in configs_of(view.costs) if config not in kept]:
        note += f" Left out for having run on too few instances: {some(narrow)}."
    drawn, runs = (one.filter(pl.col("config").is_in(kept[:_MOST_CONFIGS])) for one in (part, view.runs))
    if drawn.select(SOLVED.any()).item():
        limits = runs.group_by("config").agg(pl.col("timeout").filter(pl.col("timeout").is_finite()).max())
        made.append(curves.cactus(drawn, limits, view.colors))
        if len(kept) > 1:
            made.append(curves.profile(drawn, view.colors))
        if len(seeded := runs.filter(pl.col("seed").n_unique().over("config", "instance") > 1)):
            made.append(comparisons.seed_spread(seeded, time, view.colors))
    configs = configs_of(drawn)
    made += _scatters(view, configs, against or kept[: len(configs) > _MOST_IN_ALL_PAIRS], options)
    return [one if "-vs-" in one.name else one._replace(caption=one.caption + note) for one in made]


def _scatters(view: View, configs: list[str], baselines: list[str], options: Options) -> Iterator[Figure]:
    """All against each baseline, and pairs on their own: those of the settings, and all if they are few."""

    def has_marks(across: str, up: str) -> bool:
        both = view.costs.filter(pl.col("config").is_in([across, up])).filter(pl.col("instance").is_duplicated())
        return bool(both.select(SOLVED.any()).item())

    are_few = len(configs) <= _MOST_IN_ALL_PAIRS
    drawn = set()
    for number, baseline in enumerate(baselines[:_MOST_BASELINES], 1):
        if rivals := [config for config in configs if config != baseline and has_marks(baseline, config)]:
            if len(rivals) == 1 and frozenset([baseline, *rivals]) in drawn:
                continue
            drawn |= {frozenset([baseline, *rivals])}
            yield comparisons.scatter(view.costs, baseline, rivals, view.colors).of_part(f"-{number}", "")
    asked = [[shown_as(name, options.settings) for name in pair] for pair in options.settings.scatter]
    drawn |= set(map(frozenset, asked))
    others = [list(pair) for pair in combinations(configs, 2) if frozenset(pair) not in drawn] if are_few else []
    for across, up in asked + others:
        if {across, up} <= set(configs_of(view.costs)) and has_marks(across, up):
            yield comparisons.scatter(view.costs, across, [up], view.colors).of_part(f"-{across}-vs-{up}", "")


def _over_time(rows: pl.DataFrame, time: str, options: Options) -> Iterator[Figure]:
    if not rows.select(IS_OPTIMISATION.any()).item():
        return
    wanted, colors = [shown_as(name, options.settings) for name in options.settings.bounds], _colors(rows)
    for standing in (one for one in standings(rows, time) if one.is_main):
        means = final_gaps(standing.held).group_by("config").agg(pl.col("gap").mean())
        configs = means.sort("gap", "config")["config"].to_list()
        note = _note_on_the_best(configs)
        gaps = final_gaps(standing.held).filter(pl.col("config").is_in(configs[:_MOST_CONFIGS]))
        for figure in (*over_time.mean_gap(gaps, colors), *over_time.bounds(gaps, wanted, colors)):
            caption = " ".join([figure.caption + note, *standing.notes])
            yield figure._replace(caption=caption).of_part(*_endings(standing.restarts, rows))


def _against_l(rows: pl.DataFrame) -> Iterator[Figure]:
    for part in sweeps(rows).partition_by("restarts"):
        yield paper_figures.against_l(part).of_part(*_endings(part["restarts"][0], rows))


def _of_sweeps(rows: pl.DataFrame, options: Options) -> Iterator[Figure]:
    for key in (key for key in options.against or varying_keys(rows) if has_values(rows, key)):
        parts = sweeps_against(rows, key, options.metric)
        for part in parts:
            lines = configs_of(part.points)
            colors = Colors(lines, lines) if key_of(rows, key).is_parameter else _colors(rows)
            yield against_key(part, f"sweep-{key}" + "-restarts" * (part is not parts[0]), colors)
