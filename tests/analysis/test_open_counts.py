"""Counts that are missing, open or 0, and times of 0, decide nothing by themselves."""

import polars as pl
import pytest

import analysis
from tests.support.claims import claims, seeded


def test_a_median_of_nodes_that_a_timeout_leaves_open_gives_no_ratio():
    runs = claims(*[("i", name, 1.0, status, 10.0, None) for name in "AB" for status in ("SAT", "SAT", "TIMEOUT")])
    for at_the_timeout, ratio in ((150, None), (None, None), (1500, 0.2)):
        nodes = runs.with_columns(
            seed=pl.Series([0, 1, 2] * 2), nodes=pl.Series([100, 1000, at_the_timeout, 200, 200, 900])
        )
        assert analysis.ranking(nodes, baselines=["B"]).data.filter(config="A")["node_ratio"].item() == pytest.approx(
            ratio
        )


@pytest.mark.parametrize("odd", [3.12, 3.120001, 0.001, 1e-9])
def test_one_finer_time_does_not_decide_what_every_zero_is_worth(odd):
    times = [*[(0.0, 0.01)] * 8, *[(3.12 + i, 1.56) for i in range(4)], (odd, odd)]
    runs = claims(
        *[(f"i{i}", n, t, "SAT", 100.0, None) for i, pair in enumerate(times) for n, t in zip("AB", pair, strict=True)]
    )
    tables = analysis.ranking(runs, baselines=["B"])
    assert tables.data.filter(config="A")["wins", "losses"].row(0) == (0, 4)
    assert "rest on that for 8 instances" in " ".join(tables.shown[0].notes)


def test_seeds_without_a_count_decide_nothing():
    runs = pl.concat([seeded("A", 10, 100, 100, column="nodes"), seeded("B", 20, None, None, column="nodes")])
    assert analysis.ranking(runs, baselines=["A"]).data.filter(config="B")["node_ratio"].item() is None
    assert analysis.table5(runs, metric="nodes", baselines=["A"]).data["wins"].sum() == 0


def test_ties_at_a_count_of_zero_earn_no_mark():
    counts = [*[(0, 1)] * 9, *[(10, 9)] * 8]
    runs = claims(*[(f"i{i}", name, 1.0, "SAT", 100.0, None) for i in range(len(counts)) for name in "AB"])
    tables = analysis.ranking(runs.with_columns(nodes=pl.Series(sum(counts, ()))), baselines=["A"])
    row = tables.data.filter(config="B").row(0, named=True)
    assert (row["node_ratio_p"] < 0.05, row["node_ratio_significant"]) == (True, False)
    assert "A count of 0 counts as" in " ".join(tables.shown[0].notes)


def test_a_median_that_is_left_open_gets_a_line_and_loses_nothing():
    runs = pl.concat([seeded("A", None, 90, 1000, column="nodes"), seeded("B", 10, 90, 1000, column="nodes")])
    runs = runs.with_columns(status=pl.when(seed=2).then(pl.lit("TIMEOUT")).otherwise("status"))
    assert analysis.table5(runs, metric="nodes", baselines=["B"]).data["losses"].sum() == 0
    assert "though both solved them: 1 instance" in " ".join(analysis.ranking(runs, baselines=["B"]).shown[0].notes)
