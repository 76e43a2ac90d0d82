"""A metric against a key, above the share of instances that are satisfiable."""

from typing import Any

import altair as alt
import polars as pl

from analysis._figures.style import Colors, Figure, as_drawn, data, log_axis, log_scale
from analysis._render import printable
from analysis._results.keys import spelled
from analysis._results.runs import configs_of
from analysis._tables.sweep import Sweep

_MOST_LINES, _MOST_DOTS = 24, 40
_WIDE = 30  # the ratio of greatest to least from which a scale is logarithmic
_WIDTH = 440


def against_key(sweep: Sweep, name: str, colors: Colors) -> Figure:
    configs = configs_of(sweep.points)
    caption = "Medians over seeds and then over instances. An open triangle is a lower bound, because of unsolved runs."
    if len(configs) > _MOST_LINES:
        caption += f" The first {_MOST_LINES} of {len(configs)} configurations are drawn."
    configs = configs[:_MOST_LINES]
    points, shares = sweep.points.filter(pl.col("config").is_in(configs)), sweep.shares
    if not shares["x"].dtype.is_numeric():
        points, shares = (
            one.with_columns(x=pl.Series(map(spelled, one["x"]), dtype=pl.String)) for one in (points, shares)
        )
    x = _across(shares["x"], printable(sweep.key))
    panels = [_costs(points, x, sweep.measure, configs, colors)]
    if len(decided := shares.drop_nulls("satisfiable")):
        panels.append(_shares(decided, x))
        caption += " The share that is satisfiable is among the instances that some run decided."
    return Figure(name, sweep.title, " ".join([caption, *sweep.notes]), alt.concat(*panels, columns=1))


def _across(values: pl.Series, title: str) -> alt.X:
    places = values.to_list()
    if not values.dtype.is_numeric():
        scale = alt.Scale(domain=list(map(as_drawn, places)))
        angle = 0 if sum(map(len, places)) < 60 else -40
        return alt.X("x:N", scale=scale, title=title, axis=alt.Axis(labelAngle=angle, labelOverlap=True))
    least, middle, most = places[0], places[(len(places) - 1) // 2], places[-1]
    if least >= 0 and most >= _WIDE * least and len(places) > 2 and 5 * middle <= most and most > 1:
        scale = alt.Scale(type="log" if least else "symlog", domain=[least, most], nice=False, padding=10)
        return alt.X("x:Q", scale=scale, title=title, axis=alt.Axis(values=places, labelOverlap=True, format="~g"))
    axis = alt.Axis(tickMinStep=1, format="d") if values.dtype.is_integer() else alt.Axis(format="~g")
    return alt.X(
        "x:Q", scale=alt.Scale(domain=[least, most], nice=False, zero=False, padding=10), title=title, axis=axis
    )


def _costs(points: pl.DataFrame, x: alt.X, title: str, configs: list[str], colors: Colors) -> Any:
    values = points["value"].drop_nulls().sort()
    y = alt.Y("value:Q", title=printable(title))
    if len(values) and values[0] > 0 and values[-1] >= _WIDE * values[0]:
        y = alt.Y("value:Q", title=printable(title), scale=log_scale(padding=10), axis=log_axis())
    base = alt.Chart(data(points, "x")).encode(x, y)  # rounding could move a value out of its axis
    tips: list[Any] = [alt.Tooltip("x:N", title="at"), "config:N", "value:Q", "instances:Q", "solved:Q"]
    marks = base.encode(color=colors.color(configs), tooltip=tips)
    few = points["x"].n_unique() <= _MOST_DOTS
    layers = [
        base.mark_line().encode(**colors.lines(configs)),
        marks.transform_filter("!datum.timed_out").mark_circle(size=24, opacity=int(few)),
        marks.transform_filter("datum.timed_out").mark_point(shape="triangle-up", size=70, fill="white", opacity=1),
    ]
    return (
        alt.layer(*layers)
        .resolve_scale(color="independent", strokeDash="independent", strokeWidth="independent")
        .properties(width=_WIDTH, height=260)
    )


def _shares(shares: pl.DataFrame, x: alt.X) -> Any:
    y = alt.Y(
        "satisfiable:Q", scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(format="%", values=[0, 0.25, 0.5, 0.75, 1])
    )
    tips = [alt.Tooltip("x:N", title="at"), alt.Tooltip("satisfiable:Q", format=".0%"), "instances:Q", "undecided:Q"]
    base = alt.Chart(data(shares, "x")).encode(x, y)
    dots = base.mark_square(color="black", size=24, opacity=int(len(shares) <= _MOST_DOTS)).encode(tooltip=tips)
    return (base.mark_line(color="black", strokeWidth=1.5) + dots).properties(width=_WIDTH, height=110)
