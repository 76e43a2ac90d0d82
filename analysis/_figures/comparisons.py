"""Figures that compare configurations instance by instance, for one restart setting."""

import altair as alt
import numpy as np
import polars as pl

from analysis._figures.style import (
    MOST_POINTS,
    Colors,
    Figure,
    data,
    line_legend,
    log_axis,
    log_scale,
    sampled,
    title_lines,
)
from analysis._render import printable
from analysis._render.table import setting
from analysis._results.runs import configs_of

FLOOR = 1e-6  # a log scale has no place for 0
SOLVED = pl.col("high").is_finite()
_IN_LINES = "split(replace(datum.label, regexp('(.{20})(?=.)', 'gu'), '$1\\n'), '\\n')"  # of 20 characters


def named(kind: str, title: str, costs: pl.DataFrame, caption: str, chart: object) -> Figure:
    restarts = costs["restarts"][0]
    return Figure(kind + "-restarts" * restarts, f"{title}, {setting(restarts)}", caption, chart)


def scatter(costs: pl.DataFrame, baseline: str, number: int, colors: Colors) -> Figure:
    configs = [config for config in configs_of(costs) if config != baseline]
    drawn, note = sampled(costs, max(20, MOST_POINTS // len(configs)))
    bounds = np.clip(drawn["low"].to_numpy(), FLOOR, None)
    least, edge = float(bounds.min()) / 2, float(bounds.max()) * 2
    placed = drawn.select(
        "instance",
        "config",
        unsolved=~SOLVED,
        seconds=pl.when(SOLVED).then(pl.col("high").clip(FLOOR)).otherwise(edge),
    )
    base = placed.filter(config=baseline).select("instance", baseline_seconds="seconds", baseline_unsolved="unsolved")
    points = (
        placed.filter(pl.col("config") != baseline)
        .join(base, on="instance")
        .with_columns(
            end=pl.when(pl.col("unsolved") | pl.col("baseline_unsolved"))
            .then(pl.lit("unsolved"))
            .otherwise(pl.lit("solved")),
            time=pl.when(~pl.col("unsolved")).then("seconds"),
            baseline_time=pl.when(~pl.col("baseline_unsolved")).then("baseline_seconds"),
        )
    )
    scale = log_scale(domain=[least, edge])
    x = alt.X("baseline_seconds:Q", scale=scale, axis=log_axis(), title=title_lines(f"{baseline} (s)", 32))
    guides = pl.DataFrame(
        [
            (at, at * factor, factor, f"×{max(factor, 1 / factor):g}")
            for factor in (0.2, 0.5, 1, 2, 5)
            for at in (least, edge)
        ],
        {"baseline_seconds": pl.Float64, "seconds": pl.Float64, "factor": pl.Float64, "line": pl.String},
        orient="row",
    )
    dashes = alt.StrokeDash("line:N", title=None, scale=alt.Scale(range=[[1, 0], [5, 3], [1, 3]]), legend=line_legend())
    shapes = alt.Shape("end:N", title=None, scale=alt.Scale(domain=["solved", "unsolved"], range=["circle", "cross"]))
    panels = []
    for config in configs:
        y = alt.Y("seconds:Q", scale=scale, axis=log_axis(), title=title_lines(f"{config} (s)", 32))
        lines = (
            alt.Chart(guides)
            .mark_line(color="#777", strokeWidth=0.8, clip=True)
            .encode(x, y, detail="factor:N", strokeDash=dashes)
        )
        marks = alt.Chart(data(points.filter(config=config))).mark_point(filled=True, size=34, opacity=0.8)
        tips = ["instance:N", "config:N", "time:Q", "baseline_time:Q", "end:N"]
        panels.append(
            (lines + marks.encode(x, y, color=colors.color(configs), shape=shapes, tooltip=tips)).properties(
                width=200, height=200
            )
        )
    caption = "Below the diagonal, the configuration is faster. Unsolved instances lie on the edge." + note
    return named(
        f"scatter-{number}", f"Each configuration against {baseline}", costs, caption, alt.concat(*panels, columns=3)
    )


def seed_spread(runs: pl.DataFrame, metric: str, colors: Colors) -> Figure:
    """Takes runs, not medians."""
    drawn, note = sampled(runs, max(5, 120 // runs["config"].n_unique()))
    time = pl.when("solved").then(metric).otherwise(pl.coalesce("timeout", metric)).clip(FLOOR)
    points = drawn.group_by("instance", "config").agg(
        least=time.min(),
        median=time.median(),
        most=time.max(),
        seeds=pl.len(),
        unsolved=(~pl.col("solved")).sum(),
    )
    configs = configs_of(points)
    base = alt.Chart(data(points.sort("instance", "config"))).encode(
        y=alt.Y(
            "instance:N", title=None, axis=alt.Axis(labelLimit=0, labelExpr=_IN_LINES, grid=True, tickBand="extent")
        ),
        yOffset=alt.YOffset("config:N", sort=list(map(printable, configs))),
        tooltip=points.columns,
    )
    ranges = base.mark_rule().encode(
        alt.X("least:Q", scale=log_scale(), axis=log_axis(), title="time (s)"), x2="most:Q", color=colors.color(configs)
    )
    middles = base.mark_point(filled=True, size=44, opacity=1).encode(x="median:Q", **colors.points(configs))
    chart = (ranges + middles).resolve_scale(color="independent", shape="independent")
    return named(
        "seeds",
        "Spread over seeds",
        runs,
        "The least, median and greatest time; an unsolved run counts as its limit." + note,
        chart.properties(width=480, height=alt.Step(8)),
    )
