"""Which figures a set of results gets."""

from collections.abc import Sequence

import polars as pl

from analysis._effort import sweeps
from analysis._report import comparisons, curves, paper_figures
from analysis._report.style import Colors, Figure
from analysis._runs import baselines_of, configs_of, labelled, medians, time_metric, usable, widely_run

_MOST_CONFIGS = 24


def figures(
    results: pl.DataFrame, *, baselines: Sequence[str] | None = None, traces: pl.DataFrame | None = None
) -> list[Figure]:
    """Each has a `name`, a `title`, a `caption` and an Altair `chart`. One that would be empty is left out."""
    rows = labelled(results)
    metric, found = time_metric(rows, "cpu_s"), []
    costs = medians(rows, metric).sort("restarts", "config", "instance")
    # The most widely run configuration of a heuristic gets its usual colour.
    order = (
        rows.group_by("config", "heuristic")
        .agg(pl.col("instance").n_unique())
        .sort("instance", "config", descending=[True, False])
    )
    colors = Colors(order["config"].to_list(), order["heuristic"].to_list())
    for part in map(widely_run, costs.partition_by("restarts")):
        against = [baseline for baseline in baselines_of(rows, baselines) if baseline in configs_of(part)]
        kept = list(dict.fromkeys([*against, *configs_of(part)]))
        note = f" The first {_MOST_CONFIGS} of {len(kept)} configurations are drawn." * (len(kept) > _MOST_CONFIGS)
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
    if traces is not None and len(traces):
        found += paper_figures.activity_figures(traces)
    # Vega-Lite builds its accessibility labels as expressions, in which a name could be taken for code.
    return [figure._replace(chart=figure.chart.configure(aria=False)) for figure in found]
