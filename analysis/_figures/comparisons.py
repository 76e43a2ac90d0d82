"""Figures that compare configurations instance by instance, for one restart setting."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import polars as pl

from analysis._figures.costs import SOLVED
from analysis._figures.style import FLOOR, MOST_POINTS, Colors, Figure, as_drawn, data, log_axis, log_scale, sampled
from analysis._render import printable
from analysis._results.runs import configs_of

_IN_LINES = "split(replace(datum.label, regexp('(.{20})(?=.)', 'gu'), '$1\\n'), '\\n')"  # of 20 characters
_GUIDES = {1: [1, 0], 2: [5, 3], 5: [1, 3]}  # the dashes of each factor
_CROSS = "M-1.5,-1L-1,-1.5L0,-.5L1,-1.5L1.5,-1L.5,0L1.5,1L1,1.5L0,.5L-1,1.5L-1.5,1L-.5,0Z"
_MOST_SPREADS = 42  # lines that fit a page
HOW_TO_READ = (
    "The dashed lines are at ×2 and the dotted at ×5. A cross has an unsolved run, which is drawn at its limit."
)


def extent(costs: pl.DataFrame) -> tuple[float, float]:
    """Of both axes."""
    least, most = costs.select(least=pl.col("low").min().clip(FLOOR), most=pl.col("low").max().clip(FLOOR)).row(0)
    return least / 1.5, most * 1.5


def scatter(costs: pl.DataFrame, baseline: str, configs: Sequence[str], colors: Colors) -> Figure:
    """A panel for each configuration."""
    costs = costs.filter(pl.col("config").is_in([baseline, *configs]))
    drawn, note = sampled(costs, max(20, MOST_POINTS // len(configs)))
    panels = [panel(drawn, baseline, config, extent(drawn), colors.of(config)) for config in configs]
    title = f"{configs[0] if len(configs) == 1 else 'Each configuration'} against {baseline}"
    caption = f"A mark is an instance. Above the diagonal, {baseline} is faster. {HOW_TO_READ}{note}"
    return Figure("scatter", title, caption, panels[0] if len(panels) == 1 else alt.concat(*panels, columns=4))


def panel(costs: pl.DataFrame, across: str, up: str, ends: tuple[float, float], color: str) -> Any:
    def side(config: str, axis: str, words: str) -> pl.DataFrame:
        return costs.filter(config=config).select(
            "instance",
            pl.col("low").clip(FLOOR).alias(axis),
            SOLVED.alias(f"{axis}_solved"),
            (pl.lit(f"{config}: ") + pl.col("said")).alias(words),
        )

    points = side(across, "x", "across").join(side(up, "y", "up"), on="instance", maintain_order="left")
    points = points.with_columns(
        config=pl.lit(up), rival=pl.lit(across), solved=pl.col("x_solved") & pl.col("y_solved")
    ).drop("x_solved", "y_solved")
    guides = pl.DataFrame(
        [(at, at * factor, factor, round(max(factor, 1 / factor))) for factor in (0.2, 0.5, 1, 2, 5) for at in ends],
        {"x": pl.Float64, "y": pl.Float64, "factor": pl.Float64, "line": pl.Int64},
        orient="row",
    )
    scale = log_scale(domain=list(ends))
    x = alt.X("x:Q", scale=scale, axis=log_axis(), title=printable(f"{across} (s)"))
    y = alt.Y("y:Q", scale=scale, axis=log_axis(), title=printable(f"{up} (s)"))
    dashes = alt.StrokeDash("line:N", scale=alt.Scale(domain=list(_GUIDES), range=list(_GUIDES.values())), legend=None)
    shapes = alt.Shape("solved:N", scale=alt.Scale(domain=[True, False], range=["circle", _CROSS]), legend=None)
    lines = alt.Chart(guides).mark_line(color="#777", strokeWidth=0.8, clip=True)
    marks = alt.Chart(data(points)).mark_point(filled=True, size=28, opacity=0.8, color=color)
    return alt.layer(
        marks.encode(x, y, shape=shapes, tooltip=["instance:N", "across:N", "up:N"]),
        lines.encode(x, y, detail="factor:N", strokeDash=dashes),
    ).properties(width=200, height=200)


def seed_spread(runs: pl.DataFrame, metric: str, colors: Colors) -> Figure:
    """Takes runs, not medians."""
    drawn, note = sampled(runs, max(2, _MOST_SPREADS // max(3, runs["config"].n_unique())))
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
        yOffset=alt.YOffset("config:N", sort=list(map(as_drawn, configs))),
        tooltip=points.columns,
    )
    ranges = base.mark_rule().encode(
        alt.X("least:Q", scale=log_scale(), axis=log_axis(), title="time (s)"), x2="most:Q", color=colors.color(configs)
    )
    middles = base.mark_point(filled=True, size=44, opacity=1).encode(x="median:Q", **colors.points(configs))
    chart = (ranges + middles).resolve_scale(color="independent", shape="independent")
    return Figure(
        "seeds",
        "Spread over seeds",
        "The least, median and greatest time; an unsolved run counts as its limit." + note,
        chart.properties(width=480, height=alt.Step(max(8, 26 // len(configs)))),
    )
