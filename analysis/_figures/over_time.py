"""Optimisation over time: the mean gap, and the bounds on one instance. Each takes what `final_gaps` gives."""

from collections.abc import Iterator, Sequence

import altair as alt
import polars as pl

from analysis._figures.curves import MARGIN, steps
from analysis._figures.style import MOST_POINTS, Colors, Figure, data, log_axis, log_scale, thinned
from analysis._results.anytime import improvements, mean_gaps
from analysis._results.runs import configs_of
from analysis._words import counted, natural, some

_MOST_INSTANCES = 24
_WIDE = 30  # the ratio of greatest to least from which a scale is logarithmic
_GAPS = [0, 0.01, 0.03, 0.1, 0.3, 1]
_SECONDS = pl.col("seconds")
_VISIBLE = _SECONDS.clip(_SECONDS.filter(_SECONDS > 0).min().fill_null(0.001))  # on a log scale


def _time_axis() -> alt.X:
    return alt.X("seconds:Q", scale=log_scale(), axis=log_axis(), title="time (s)")


def mean_gap(gaps: pl.DataFrame, colors: Colors) -> Iterator[Figure]:
    points, timed = mean_gaps(gaps).with_columns(_VISIBLE), gaps.filter("is_timed")
    if points.is_empty():
        return
    ends = timed.group_by("config").agg(seconds=pl.col("horizon").max())
    scale = alt.Scale(type="symlog", constant=_GAPS[1], domain=[0, 1])
    y = alt.Y("gap:Q", title="mean gap", scale=scale, axis=alt.Axis(values=_GAPS, format="%"))
    caption = (
        f"The gap to the best known value, as a mean over {counted(timed['instance'].n_unique(), 'instance')}. "
        "It is 100% without a solution. Lower is better."
    )
    start = points.select(_SECONDS.min()).item() / MARGIN
    yield Figure("gap", "Mean gap against time", caption, steps(points, (start, 1), ends, _time_axis(), y, colors))


def bounds(gaps: pl.DataFrame, wanted: Sequence[str], colors: Colors) -> Iterator[Figure]:
    """For the instances that are wanted, or else for the first."""
    found = improvements(gaps)
    names = sorted(found["instance"].unique(), key=natural)
    chosen = [name for name in wanted if name in names] or names[:_MOST_INSTANCES]
    note = f" {len(chosen)} of {len(names):,} instances are drawn; the setting `bounds` names others."
    for name in chosen:
        figure = _of_instance(found.filter(instance=name), gaps.filter(instance=name), colors)
        yield figure._replace(caption=figure.caption + note * (len(names) > _MOST_INSTANCES and not wanted))


def _of_instance(found: pl.DataFrame, runs: pl.DataFrame, colors: Colors) -> Figure:
    name, direction, reference = found["instance", "direction", "reference"].row(0)
    solutions = thinned(found, "run", max(20, MOST_POINTS // found["run"].n_unique()))
    ends = found.unique("run", keep="last", maintain_order=True).with_columns(
        seconds=pl.max_horizontal(_SECONDS, pl.when("solved").then("time").otherwise("horizon")),
        event=pl.when("solved").then(pl.lit("proof")),
    )
    points = (
        pl.concat([solutions.with_columns(event=pl.lit("solution")), ends])
        .select("instance", "config", "seed", "run", "event", _VISIBLE, objective="reached")
        .with_row_index("step")
    )
    least, most = min(reference, *points["objective"]), max(reference, *points["objective"])
    y = alt.Y("objective:Q", title=f"objective (to {direction})", scale=alt.Scale(zero=False, nice=False, padding=6))
    if 0 < _WIDE * least <= most:
        y = alt.Y("objective:Q", title=f"objective (to {direction})", scale=log_scale(padding=6), axis=log_axis())
    configs, base = configs_of(found), alt.Chart(data(points, "objective")).encode(_time_axis(), y)
    tips = ["instance:N", "config:N", "seed:N", "event:N", "seconds:Q", "objective:Q"]
    marks = base.encode(color=colors.color(configs), tooltip=tips)
    layers = [
        alt.Chart(pl.DataFrame({"objective": [reference]})).mark_rule(color="#999", strokeWidth=0.8).encode(y),
        base.mark_line(interpolate="step-after").encode(detail="run:N", order="step:Q", **colors.lines(configs)),
        marks.transform_filter("datum.event == 'solution'").mark_circle(size=12, opacity=1),
        marks.transform_filter("datum.event == 'proof'").mark_square(size=50, opacity=1),
    ]
    chart = alt.layer(*layers).resolve_scale(color="independent", strokeDash="independent", strokeWidth="independent")
    caption = "A line is a run's best solution so far, and a square its proof. The grey line is the best known value."
    if idle := [config for config in configs_of(runs) if config not in configs]:
        caption += f" No solution with its time: {some(idle)}."
    return Figure(f"bounds-{name}", f"Bound against time on {name}", caption, chart.properties(width=520, height=260))
