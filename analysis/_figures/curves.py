"""The cactus plot and the performance profile. Each takes the medians of one restart setting."""

import altair as alt
import polars as pl

from analysis._figures.comparisons import FLOOR, SOLVED, named
from analysis._figures.style import MOST_POINTS, Colors, Figure, data, log_axis, log_scale, thinned
from analysis._results.runs import configs_of

_MOST_DOTS = 30  # on one curve; more would hide its dashes, so they only answer the pointer
_MARGIN = 1.25  # a factor, which keeps a step off the edge of the plot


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
    start = points.select(pl.col("seconds").min()).item() / _MARGIN
    x = alt.X("seconds:Q", scale=log_scale(), axis=log_axis(), title="time limit (s)")
    y = alt.Y("solved:Q", title="instances solved", axis=alt.Axis(tickMinStep=1, format="d"))
    caption = "How many instances each would solve under each limit, up to its own. Higher is better."
    return named("cactus", "Cactus plot", costs, caption, _steps(points, start, ends, x, y, colors))


def profile(costs: pl.DataFrame, colors: Colors) -> Figure:
    """The curves run on to the greatest ratio, where an unsolved instance counts with its limit."""
    ratios = costs.with_columns(ratio=pl.col("low").clip(FLOOR) / pl.col("high").clip(FLOOR).min().over("instance"))
    points = _counted(ratios, "ratio", "share", costs["instance"].n_unique())
    ends = ratios.select("config", pl.col("ratio").max() * _MARGIN).unique()
    x = alt.X("ratio:Q", scale=log_scale(), axis=log_axis(), title="time over the fastest configuration's")
    y = alt.Y("share:Q", title="share of instances", axis=alt.Axis(format="%"), scale=alt.Scale(domain=[0, 1]))
    caption = "The share of instances solved within each factor of the fastest."
    return named("profile", "Performance profile", costs, caption, _steps(points, 1, ends, x, y, colors))


def _counted(costs: pl.DataFrame, x: str, y: str, unit: int) -> pl.DataFrame:
    """The solved instances in order of `x`, with their running count as `y`."""
    count = pl.int_range(1, pl.len() + 1).over("config") / unit
    return costs.filter(SOLVED).sort("config", x, "instance").select("config", "instance", x, count.alias(y))


def _steps(points: pl.DataFrame, start: float, ends: pl.DataFrame, x: alt.X, y: alt.Y, colors: Colors) -> object:
    """Each curve rises from nothing at `start`, through its points, and stays level until its end."""
    configs, (across, up) = configs_of(ends), points.columns[2:]
    points = thinned(points, "config", max(20, MOST_POINTS // len(configs)))
    first = ends.select("config", pl.lit(start, pl.Float64).alias(across), pl.lit(0.0).alias(up))
    last = ends.join(points.group_by("config").agg(pl.col(up).max()), on="config", how="left").fill_null(0)
    corners = pl.concat([first, points.drop("instance"), last]).sort("config", across, up).with_row_index("step")
    lines = alt.Chart(data(corners)).mark_line(interpolate="step-after")
    dots = alt.Chart(data(points)).encode(x, y, color=colors.color(configs), tooltip=["instance", "config", across])
    few = points.select(pl.len().over("config").max()).item() <= _MOST_DOTS
    layers = [lines.encode(x, y, order="step:Q", **colors.lines(configs))]
    layers += [dots.mark_circle(size=12, opacity=1)] * few
    layers.append(dots.mark_circle(size=80, opacity=0, cursor="crosshair"))
    return (
        alt.layer(*layers)
        .resolve_scale(color="independent", strokeDash="independent", strokeWidth="independent")
        .properties(width=520, height=300)
    )
