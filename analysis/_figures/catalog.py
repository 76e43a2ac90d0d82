"""Which figures a set of results gets."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from analysis._figures import comparisons, curves, paper_figures
from analysis._figures.style import Colors, Figure
from analysis._figures.sweeps import against_key
from analysis._results.keys import check_key, has_values, key_of, listed
from analysis._results.runs import baselines_of, configs_of, labelled, medians, time_metric, usable, widely_run
from analysis._results.select import groups, has_metric
from analysis._statistics.resolution import resolution
from analysis._tables.effort import sweeps
from analysis._tables.sweep import sweeps_against, varying_keys
from analysis._words import some

_MOST_CONFIGS = 24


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
    rows, found = labelled(results), []
    keys = sweep_keys(rows, against)
    for group in groups(rows, listed(by)):
        made = _of_runs(group.rows, baselines, time_metric(group.rows, metric))
        made += _of_sweeps(group.rows, keys, metric) if not by or has_metric(group.rows, metric) else ()
        found += [one._replace(name=one.name + group.title, title=one.title + group.title) for one in made]
    if traces is not None and len(traces):
        found += paper_figures.activity_figures(traces)
    # Vega-Lite builds its accessibility labels as expressions, in which a name could be taken for code.
    return [
        figure._replace(name=name, chart=figure.chart.configure(aria=False))
        for figure, name in zip(found, file_names([figure.name for figure in found]), strict=True)
    ]


def sweep_keys(rows: pl.DataFrame, against: str | Sequence[str] | None) -> list[str]:
    keys = listed(against) if against else varying_keys(rows)
    for key in keys:
        check_key(rows, key)
    return keys


def file_names(names: Sequence[str]) -> list[str]:
    """Distinct, and safe in a path, a link and LaTeX, whatever a key or its value holds."""
    found: dict[str, str] = {}
    for name in names:
        safe = stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", name)[:120]
        number = 1
        while safe.lower() in found:
            number += 1
            safe = f"{stem}-{number}"
        found[safe.lower()] = safe
    return list(found.values())


def _colors(rows: pl.DataFrame) -> Colors:
    """The most widely run configuration of a heuristic gets its usual colour."""
    order = (
        rows.group_by("config", "heuristic")
        .agg(pl.col("instance").n_unique())
        .sort("instance", "config", descending=[True, False])
    )
    return Colors(order["config"].to_list(), order["heuristic"].to_list())


def _of_sweeps(rows: pl.DataFrame, keys: list[str], metric: str | None) -> Iterator[Figure]:
    for key in (key for key in keys if has_values(rows, key)):
        parts = sweeps_against(rows, key, metric)
        for part in parts:
            lines = configs_of(part.points)
            colors = Colors(lines, lines) if key_of(rows, key).is_parameter else _colors(rows)
            yield against_key(part, f"sweep-{key}" + "-restarts" * (part is not parts[0]), colors)


def _of_runs(rows: pl.DataFrame, baselines: Sequence[str] | None, metric: str) -> list[Figure]:
    found = []
    floor = resolution(rows[metric]) or 0
    costs = medians(rows, metric).with_columns(pl.col("low", "high").clip(floor)).sort("restarts", "config", "instance")
    colors = _colors(rows)
    for everyone in costs.partition_by("restarts"):
        part = widely_run(everyone)
        against = [baseline for baseline in baselines_of(rows, baselines) if baseline in configs_of(part)]
        kept = list(dict.fromkeys([*against, *configs_of(part)]))
        note = f" The first {_MOST_CONFIGS} of {len(kept)} configurations are drawn." * (len(kept) > _MOST_CONFIGS)
        if narrow := [config for config in configs_of(everyone) if config not in kept]:
            note += f" Left out for having run on too few instances: {some(narrow)}."
        drawn, made = part.filter(pl.col("config").is_in(kept[:_MOST_CONFIGS])), []
        runs = usable(rows, metric).join(drawn.select("restarts", "config").unique(), on=["restarts", "config"])
        if drawn["high"].is_finite().any():
            limits = runs.group_by("config").agg(pl.col("timeout").filter(pl.col("timeout").is_finite()).max())
            made += [curves.cactus(drawn, limits, colors), curves.profile(drawn, colors)]
        if len(kept) > 1:
            made += [
                comparisons.scatter(drawn, baseline, number, colors) for number, baseline in enumerate(against[:4], 1)
            ]
        if len(seeded := runs.filter(pl.col("seed").n_unique().over("config", "instance") > 1)):
            made.append(comparisons.seed_spread(seeded, metric, colors))
        found += [figure._replace(caption=figure.caption + note) for figure in made]
    found += map(paper_figures.against_l, sweeps(rows).partition_by("restarts"))
    return found
