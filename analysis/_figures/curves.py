"""The cactus plot and the performance profile. Each takes the medians of one restart setting."""

from typing import Any

import altair as alt
import polars as pl

from analysis._figures.costs import SOLVED
from analysis._figures.style import FLOOR, MOST_POINTS, Colors, Figure, data, log_axis, log_scale, thinned
from analysis._results.runs import configs_of

_MOST_DOTS = 30  # on one curve; more would hide its dashes, so they only answer the pointer
MARGIN = 1.25  # a factor, which keeps a step off the edge of the plot


def cactus(costs: pl.DataFrame, limits: pl.DataFrame, colors: Colors) -> Figure:
    """`limits` has the `timeout` of each `config`. A curve without one ends with the longest time of any."""
    points = _counted(costs.with_columns(seconds=pl.col("high").clip(FLOOR)), "seconds", "solved", 1)
    longest = pl.col("low").clip(FLOOR)
    ends = (
        costs.group_by("config")
        .agg(longest.max())
        .join(limits, on="config", how="left")
        .select("config", seconds=pl.max_horizontal(pl.coalesce("timeout", longest.max()), longest))
    )
    start = points.select(pl.col("seconds").min()).item() / MARGIN
    x = alt.X("seconds:Q", scale=log_scale(), axis=log_axis(), title="time limit (s)")
    y = alt.Y(
        "solved:Q",
        title="instances solved",
        axis=alt.Axis(tickMinStep=1, format="d", labelExpr="datum.value % 1 ? '' : datum.label"),
    )
    caption = "How many instances each would solve under each limit, up to its own. Higher is better."
    return Figure("cactus", "Cactus plot", caption, steps(points, (start, 0), ends, x, y, colors))


def profile(costs: pl.DataFrame, colors: Colors) -> Figure:
    """The curves run on to the greatest ratio, where an unsolved instance counts with its limit."""
    ratios = costs.with_columns(ratio=pl.col("low").clip(FLOOR) / pl.col("high").clip(FLOOR).min().over("instance"))
    points = _counted(ratios, "ratio", "share", costs["instance"].n_unique())
    ends = ratios.select("config", pl.col("ratio").max() * MARGIN).unique()
    x = alt.X("ratio:Q", scale=log_scale(), axis=log_axis(), title="time over the fastest configuration's")
    y = alt.Y("share:Q", title="share of instances", axis=alt.Axis(format="%"), scale=alt.Scale(domain=[0, 1]))
    caption = "The share of instances solved within each factor of the fastest."
    return Figure("profile", "Performance profile", caption, steps(points, (1, 0), ends, x, y, colors))


def _counted(costs: pl.DataFrame, x: str, y: str, unit: int) -> pl.DataFrame:
    """The solved instances in order of `x`, with their running count as `y`."""
    count = pl.int_range(1, pl.len() + 1).over("config") / unit
    return costs.filter(SOLVED).sort("config", x, "instance").select("config", "instance", x, count.alias(y))


def steps(
    points: pl.DataFrame, start: tuple[float, float], ends: pl.DataFrame, x: alt.X, y: alt.Y, colors: Colors
) -> Any:
    """Each curve goes from `start` through its points, and stays level until its end. Only those name an instance."""
    configs, (across, up) = configs_of(ends), points.columns[2:]
    points = thinned(points, "config", max(20, MOST_POINTS // len(configs)))
    first = ends.select("config", pl.lit(start[0], pl.Float64).alias(across), pl.lit(start[1], pl.Float64).alias(up))
    last = ends.join(points.group_by("config").agg(pl.col(up).last()), on="config", how="left").fill_null(start[1])
    corners = pl.concat([first, points, last], how="diagonal_relaxed").sort("config", maintain_order=True)
    few = (points.select(pl.len().over("config").max()).item() or 0) <= _MOST_DOTS
    numbers = [alt.Tooltip(f"{name}:Q", format="d" if name == "solved" else ".3~r") for name in (across, up)]
    lines = alt.Chart().mark_line(interpolate="step-after").encode(x, y, order="step:Q", **colors.lines(configs))
    dots = alt.Chart().transform_filter("datum.instance != null").mark_circle(size=12, opacity=int(few))
    dots = dots.encode(x, y, color=colors.color(configs), tooltip=["instance:N", "config:N", *numbers])
    return (
        alt.layer(lines, dots, data=data(corners.with_row_index("step")))
        .resolve_scale(color="independent", strokeDash="independent", strokeWidth="independent")
        .properties(width=520, height=300)
    )
