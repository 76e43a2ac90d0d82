"""The paper's own figures: 1 to 3 from traces, and 6 from sweeps of l."""

from collections.abc import Iterator

import altair as alt
import polars as pl

from analysis._figures.style import (
    DASHES,
    FLOOR,
    PALETTE,
    Figure,
    as_drawn,
    data,
    line_legend,
    log_axis,
    log_scale,
    sampled,
    thinned,
)
from analysis._render import printable
from analysis._results.traces import RUN

_MOST_SERIES, _MOST_TRACES = 8, 12
_EVENTS = {"wipeouts": "wipe-outs", "fruitful": "fruitful revisions"}


def against_l(sweeps: pl.DataFrame) -> Figure:
    drawn, note = sampled(sweeps, 8)
    series = drawn.with_columns(pl.col("cpu_s").clip(FLOOR), pl.col("nodes").clip(1)).partition_by("series")
    if len(series) > _MOST_SERIES:
        note += f" The first {_MOST_SERIES} of {len(series)} series are drawn."
    names = list(map(as_drawn, drawn["instance"].unique().sort()))
    colors = alt.Scale(domain=names, range=list(PALETTE[1:]))
    dashes = alt.StrokeDash(
        "instance:N", scale=alt.Scale(domain=names, range=list(DASHES)), title=None, legend=line_legend()
    )
    tips = ["instance:N", "l:Q", "nodes:Q", "cpu_s:Q", alt.Tooltip("timed_out:N", title="unsolved")]
    panels = []
    for points in series[:_MOST_SERIES]:
        bounds = points["l"].unique().sort().to_list()
        x = alt.X(
            "l:Q",
            scale=alt.Scale(type="symlog", domain=[bounds[0], bounds[-1]]),
            axis=alt.Axis(values=bounds, labelOverlap=True, format="d"),
        )
        for column, title in (("nodes", "nodes"), ("cpu_s", "time (s)")):
            y = alt.Y(f"{column}:Q", scale=log_scale(), axis=log_axis(), title=title)
            base = alt.Chart(data(points)).encode(x, y)
            color = alt.Color("instance:N", scale=colors, title=None, legend=line_legend())
            lines = base.mark_line(strokeWidth=1.5).encode(color=color, strokeDash=dashes)
            dots = base.mark_circle(opacity=1).encode(
                fill=alt.Fill("instance:N", scale=colors, legend=None), tooltip=tips
            )
            panels.append((lines + dots).properties(title=printable(points["series"][0]), width=280, height=190))
    caption = "Medians over seeds; an unsolved run counts as its limit." + note
    return Figure(
        "figure6",
        "Figure 6: nodes and time against l",
        caption,
        alt.concat(*panels, columns=2),
    )


def activity_figures(traces: pl.DataFrame) -> Iterator[Figure]:
    """For each traced run, the constraint that caused the most wipe-outs."""
    busiest = (
        traces.filter(pl.col("wipeouts") > 0)
        .group_by(RUN, maintain_order=True)
        .agg(pl.all().get(pl.col("wipeouts").arg_max()))
    )
    is_ac = pl.col("config").str.contains(r"^AC($|,)")
    for name, title, runs, kinds in (
        ("figure1", "Figure 1: wipe-outs under AC", busiest.filter(is_ac), ["wipeouts"]),
        ("figure2", "Figure 2: deletions under AC", busiest.filter(is_ac), ["fruitful"]),
        ("figure3", "Figure 3: wipe-outs and deletions with the strong pass", busiest.filter(~is_ac), list(_EVENTS)),
    ):
        panels = [
            _staircase(run, kind) for run in runs.head(_MOST_TRACES // len(kinds)).iter_slices(1) for kind in kinds
        ]
        caption = "The constraint that caused the most wipe-outs in each run. Steep stretches are clusters."
        if len(panels) < len(runs) * len(kinds):
            caption += f" The first {len(panels) // len(kinds)} of {len(runs)} runs are drawn."
        if panels:
            yield Figure(name, title, caption, alt.concat(*panels, columns=2))


def _staircase(run: pl.DataFrame, kind: str) -> alt.Chart:
    points = run.select("instance", revision=f"{kind}_at").explode("revision").drop_nulls().with_row_index("count", 1)
    facts = run.row(0, named=True)
    scope = facts.get("scope") or [facts["x"], facts["y"]]
    variables = ", ".join(scope[:2]) + f" and {len(scope) - 2} more" * (len(scope) > 2)
    subtitle = f"{facts['config']}; {variables}" + "; the trace is cut" * (len(points) < facts[kind])
    title = alt.Title(printable(facts["instance"]), subtitle=printable(subtitle))
    chart: alt.Chart = alt.Chart(
        data(thinned(points, "instance", 600)), title=title, width=280, height=170
    ).mark_circle(size=9, color=PALETTE[2])
    return chart.encode(
        alt.X("revision:Q", title="revisions of the constraint"),
        alt.Y("count:Q", title=_EVENTS[kind]),
        tooltip=points.columns,
    )
