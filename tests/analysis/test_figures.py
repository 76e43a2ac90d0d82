"""What the figures draw."""

import re

import polars as pl
import pytest
import vl_convert

import analysis
from analysis._figures.comparisons import seed_spread
from analysis._figures.style import Colors
from analysis._results.runs import usable
from tests.analysis.test_table5 import frame
from tests.analysis.wide import campaign


def chart(results, name):
    return next(figure.chart for figure in analysis.figures(results) if figure.name == name)


def ends(results, name, x, y):
    last = chart(results, name).data.group_by("config").last()
    return {config: place for config, *place in last["config", x, y].rows()}


def styles(svg, role, *attributes):
    paths = re.findall(r"<path[^>]*>", "".join(re.findall(rf'<g class="{role}.*?</g>', svg)))
    return [tuple(re.search(rf' {name}="(.*?)"', path)[1] for name in attributes) for path in paths]


def drawn(results, name):
    return vl_convert.vegalite_to_svg(chart(results, name).to_dict(validate=False), allowed_base_urls=[])


@pytest.mark.parametrize("name", ["cactus", "profile"])
def test_the_legend_shows_each_line_and_no_two_are_alike_in_grey(name):
    svg = drawn(campaign([f"solver {n}" for n in range(24)]), name)
    legend = styles(svg, "mark-symbol role-legend-symbol", "stroke", "stroke-dasharray", "stroke-width")
    assert sorted(legend) == sorted(styles(svg, "mark-line role-mark", "stroke", "stroke-dasharray", "stroke-width"))
    assert len({style[1:] for style in legend}) == len(legend) == 24


def test_the_spread_over_seeds_tells_configurations_apart_by_shape():
    svg = drawn(campaign([f"solver {n}" for n in range(12)], seeds=2), "seeds")
    assert len(set(styles(svg, "mark-symbol role-legend-symbol", "d"))) == 12


def test_the_legend_of_a_sweep_shows_its_dashes():
    results = frame(*((name, "H1", 1, {"l1": bound, "nodes": 5}) for name in "abc" for bound in (1, 9)))
    assert len(set(styles(drawn(results, "figure6"), "mark-symbol role-legend-symbol", "stroke-dasharray"))) == 3


RACE = (("a", "AC", 1), ("b", "AC", 2), ("a", "H1", 0.5), ("b", "H1", None), ("a", "H2", None), ("b", "H2", None))


def test_cactus_curves_run_on_to_their_own_limits():
    results = frame(*RACE).with_columns(timeout=pl.when(heuristic="AC").then(60.0).otherwise("timeout"))
    assert ends(results, "cactus", "seconds", "solved") == {"AC": [60, 2], "H1": [10, 1], "H2": [10, 0]}


def test_without_a_limit_they_end_with_the_longest_time():
    results = frame(("a", "AC", 3), ("a", "H1", 1)).drop("timeout")
    assert ends(results, "cactus", "seconds", "solved") == {"AC": [3, 1], "H1": [3, 1]}


def test_profiles_run_on_past_the_ratio_of_the_limit():
    assert ends(frame(*RACE), "profile", "ratio", "share") == {"AC": [25, 1], "H1": [25, 0.5], "H2": [25, 0]}


@pytest.mark.parametrize("status", ["TIMEOUT", "MEMOUT", "CRASHED", "HUNG", "ERROR"])
@pytest.mark.parametrize("time", [None, 0.01])
def test_an_unsolved_seed_counts_as_its_limit(status, time):
    results = frame(("a", "AC", 2, {"seed": 0}), ("a", "AC", 0, {"seed": 1, "status": status, "cpu_s": time}))
    spread = seed_spread(usable(results, "cpu_s"), "cpu_s", Colors(["AC"], ["AC"]))
    assert spread.chart.data["least", "most", "unsolved"].rows() == [(2, 10, 1)]
