"""Figures that compare configurations. Each takes the medians of one restart setting."""

import altair as alt
import numpy as np
import polars as pl

from analysis._formats import printable
from analysis._report.style import MOST_POINTS, Colors, Figure, data, log_axis, log_scale, sampled, thinned
from analysis._runs import configs_of
from analysis._table import setting

FLOOR = 1e-6  # a log scale has no place for 0
_SOLVED = pl.col("high").is_finite()


def _named(kind: str, title: str, costs: pl.DataFrame, caption: str, chart: object) -> Figure:
    restarts = costs["restarts"][0]
    return Figure(kind + "-restarts" * restarts, f"{title}, {setting(restarts)}", caption, chart)


def _steps(points: pl.DataFrame, x: alt.X, y: alt.Y, costs: pl.DataFrame, colors: Colors, tips: list[str]) -> object:
    configs = configs_of(costs)
    base = alt.Chart(data(thinned(points, "config", max(20, MOST_POINTS // len(configs))))).encode(
        x, y, color=colors.color(configs)
    )
    lines = base.mark_line(interpolate="step-after", strokeWidth=1.6).encode(strokeDash=colors.dash(configs))
    return (lines + base.mark_circle(size=16, opacity=1).encode(tooltip=tips)).properties(width=520, height=300)


def cactus(costs: pl.DataFrame, colors: Colors) -> Figure:
    points = (
        costs.filter(_SOLVED)
        .sort("config", "high")
        .select(
            "config",
            "instance",
            seconds=pl.col("high").clip(FLOOR),
            solved=pl.int_range(1, pl.len() + 1).over("config"),
        )
    )
    x = alt.X("seconds:Q", scale=log_scale(), axis=log_axis(), title="time limit (s)")
    y = alt.Y("solved:Q", title="instances solved", axis=alt.Axis(tickMinStep=1))
    chart = _steps(points, x, y, costs, colors, ["instance", "config", "seconds"])
    return _named(
        "cactus", "Cactus plot", costs, "How many instances each would solve under each limit. Higher is better.", chart
    )


def profile(costs: pl.DataFrame, colors: Colors) -> Figure:
    time = pl.col("high").clip(FLOOR)
    points = costs.filter(_SOLVED).with_columns(ratio=time / time.min().over("instance")).sort("config", "ratio")
    points = points.select(
        "config", "instance", "ratio", share=pl.int_range(1, pl.len() + 1).over("config") / costs["instance"].n_unique()
    )
    x = alt.X("ratio:Q", scale=log_scale(), axis=log_axis(), title="time over the fastest configuration's")
    y = alt.Y("share:Q", title="share of instances", axis=alt.Axis(format="%"), scale=alt.Scale(domain=[0, 1]))
    chart = _steps(points, x, y, costs, colors, ["instance", "config", "ratio"])
    return _named(
        "profile",
        "Performance profile",
        costs,
        "The share of instances solved within each factor of the fastest.",
        chart,
    )


def scatter(costs: pl.DataFrame, baseline: str, number: int, colors: Colors) -> Figure:
    configs = [config for config in configs_of(costs) if config != baseline]
    drawn, note = sampled(costs, max(20, MOST_POINTS // len(configs)))
    bounds = np.clip(drawn["low"].to_numpy(), FLOOR, None)
    least, edge = float(bounds.min()) / 2, float(bounds.max()) * 2
    placed = drawn.select(
        "instance",
        "config",
        timeout=~_SOLVED,
        seconds=pl.when(_SOLVED).then(pl.col("high").clip(FLOOR)).otherwise(edge),
    )
    base = placed.filter(config=baseline).select("instance", baseline_seconds="seconds", baseline_timeout="timeout")
    points = (
        placed.filter(pl.col("config") != baseline)
        .join(base, on="instance")
        .with_columns(
            end=pl.when(pl.col("timeout") | pl.col("baseline_timeout"))
            .then(pl.lit("timeout"))
            .otherwise(pl.lit("solved")),
            time=pl.when(~pl.col("timeout")).then("seconds"),
            baseline_time=pl.when(~pl.col("baseline_timeout")).then("baseline_seconds"),
        )
    )
    scale = log_scale(domain=[least, edge])
    x = alt.X("baseline_seconds:Q", scale=scale, axis=log_axis(), title=f"{printable(baseline)} (s)")
    guides = pl.DataFrame(
        [
            (at, at * factor, factor, f"×{max(factor, 1 / factor):g}")
            for factor in (0.2, 0.5, 1, 2, 5)
            for at in (least, edge)
        ],
        {"baseline_seconds": pl.Float64, "seconds": pl.Float64, "factor": pl.Float64, "line": pl.String},
        orient="row",
    )
    dashes = alt.StrokeDash("line:N", title=None, scale=alt.Scale(range=[[1, 0], [5, 3], [1, 3]]))
    shapes = alt.Shape("end:N", title=None, scale=alt.Scale(domain=["solved", "timeout"], range=["circle", "cross"]))
    panels = []
    for config in configs:
        y = alt.Y("seconds:Q", scale=scale, axis=log_axis(), title=f"{printable(config)} (s)")
        lines = (
            alt.Chart(guides)
            .mark_line(color="#777", strokeWidth=0.8, clip=True)
            .encode(x, y, detail="factor:N", strokeDash=dashes)
        )
        marks = alt.Chart(data(points.filter(config=config))).mark_point(filled=True, size=34, opacity=0.8)
        tips = ["instance:N", "config:N", "time:Q", "baseline_time:Q", "end:N"]
        panels.append(
            (
                lines + marks.encode(x, y, color=colors.color(configs, legend=False), shape=shapes, tooltip=tips)
            ).properties(width=200, height=200)
        )
    caption = "Below the diagonal, the configuration is faster. Timeouts lie on the edge." + note
    return _named(
        f"scatter-{number}", f"Each configuration against {baseline}", costs, caption, alt.concat(*panels, columns=3)
    )


def seed_spread(runs: pl.DataFrame, metric: str, colors: Colors) -> Figure:
    """Takes runs, not medians."""
    drawn, note = sampled(runs, max(5, 120 // runs["config"].n_unique()))
    time = pl.col(metric).clip(FLOOR)
    points = drawn.group_by("instance", "config").agg(
        least=time.min(),
        median=time.median(),
        most=time.max(),
        seeds=pl.len(),
        timeouts=(pl.col("status") == "TIMEOUT").sum(),
    )
    configs = configs_of(points)
    base = alt.Chart(data(points.sort("instance", "config"))).encode(
        y=alt.Y("instance:N", title=None),
        yOffset=alt.YOffset("config:N", sort=list(map(printable, configs))),
        color=colors.color(configs),
        tooltip=points.columns,
    )
    ranges = base.mark_rule().encode(
        alt.X("least:Q", scale=log_scale(), axis=log_axis(), title="time (s)"), x2="most:Q"
    )
    chart = (ranges + base.mark_circle(size=24, opacity=1).encode(x="median:Q")).properties(
        width=480, height=alt.Step(7)
    )
    return _named(
        "seeds",
        "Spread over seeds",
        runs,
        "The least, median and greatest time; a timeout counts as its limit." + note,
        chart,
    )
