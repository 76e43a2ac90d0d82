"""Against values worked out apart from the code."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import permutation_test

import analysis
from analysis._statistics.sign_flips import fewest, geometric_ratio, holm, mean_difference
from analysis._tables.activity import cluster_sizes_and_deviations
from tests.analysis.test_table5 import frame


def scipys_p(differences):
    test = permutation_test((differences,), np.mean, permutation_type="samples", n_resamples=9999, random_state=1)
    return test.pvalue


def test_sign_flips_by_counting_patterns():
    # Of the 2^8 sets of signs to flip, {}, {-2} and {1, -2} give at least this sum; twice that for two sides.
    ratio = geometric_ratio(2.0 ** np.array([1, -2, 3, 4, 5, 6, 7, 8]))
    assert (ratio.mean, ratio.p) == pytest.approx((2**4, 6 / 256))


@pytest.mark.parametrize(("count", "tolerance"), [(6, 1e-12), (9, 1e-12), (13, 1e-12), (14, 0.03), (45, 0.03)])
def test_p_is_scipys_and_the_interval_ends_where_it_passes(count, tolerance):
    differences = np.random.default_rng(count).exponential(size=count) - 0.7
    found = mean_difference(differences)
    assert found.p == pytest.approx(scipys_p(differences), abs=tolerance)
    for end, outwards in ((found.low, -1e-9), (found.high, 1e-9)):
        assert mean_difference(differences - end - outwards).p < 0.05 <= mean_difference(differences - end + outwards).p


def test_a_clear_lead_passes_among_very_many_tests():
    assert 2 / 2**40 <= mean_difference(np.linspace(1, 2, 40)).p < 1e-7


def test_too_few_and_no_difference():
    assert geometric_ratio(np.array([2.0, 8.0])) == pytest.approx((4, None, None, None, 2))
    assert geometric_ratio(np.ones(9)) == (1, 1, 1, 1, 0)
    for tests in (1, 2, 3, 4, 50):
        assert tests * 2 / 2 ** fewest(tests) < 0.05 <= tests * 2 / 2 ** (fewest(tests) - 1)


def test_holm():
    assert holm([0.04, None, 0.01, 0.03, 0.9]) == pytest.approx([0.09, None, 0.04, 0.09, 0.9])


def test_ranking():
    times = {"AC": [1, 4, None, None], "H1": [2, 1, 5, None], "H2": [1, 8, None, None]}
    tables = analysis.ranking(
        frame(*((f"i{i}", h, t, {"nodes": 10 if h == "AC" else 2}) for h in times for i, t in enumerate(times[h])))
    )
    assert tables.data["config", "solved", "par2", "par10", "best_share", "speedup", "node_ratio"].rows() == [
        ("virtual best", 3, 27 / 4, 107 / 4, None, None, None),
        ("H1", 3, 28 / 4, 108 / 4, pytest.approx(2 / 3), pytest.approx(2**0.5), pytest.approx(5)),
        ("AC", 2, 45 / 4, 205 / 4, pytest.approx(1 / 6), None, None),
        ("H2", 2, 49 / 4, 209 / 4, pytest.approx(1 / 6), pytest.approx(0.5**0.25), pytest.approx(5)),
    ]
    assert "too few to tell" in analysis.render(tables)


def test_instances_are_the_unit_and_tests_are_corrected_together():
    runs = [
        (f"i{i}", h, t, {"seed": s})
        for i in range(6)
        for s in range(20)
        for h, t in (("AC", 9), ("H1", 1 + i), ("H2", 2 + i))
    ]
    assert analysis.ranking(frame(*runs)).data["speedup_p"].drop_nulls().to_list() == pytest.approx([2 * 2 / 64] * 2)


def test_per_instance_marks_the_best_and_timeouts():
    [table] = analysis.per_instance(frame(("a", "AC", None), ("a", "H1", 0.01234), ("b", "AC", 3))).shown
    assert [[(cell.text, cell.bold) for cell in row[2:]] for row in table.rows] == [
        [(">10.0", False), ("0.0123", True)],
        [("3.00", True), ("-", False)],
    ]


def test_strong_share_and_the_effect_of_l():
    runs = [
        (i, "H1", t, {"l1": bound, "nodes": 100 * t, "strong_revisions": bound})
        for i, bound, t in [("a", 1, 1), ("b", 1, 4), ("a", 50, 2), ("b", 50, 8), ("c", 50, 9)]
    ]
    results = frame(*runs, revisions=200)
    assert analysis.strong_share(results).data["share"].to_list() == [0.005, 0.25]
    assert np.array(analysis.effect_of_l(results).data["l", "instances", "nodes", "cpu_s"].rows()) == pytest.approx(
        np.array([[1, 2, 200, 2], [50, 2, 400, 4]])
    )


def test_traced_times_stay_out_of_comparisons():
    results = frame(("a", "AC", 2), ("a", "H1", 1), ("a", "H1", 9, {"traced": True}), ("b", "H1", 9, {"traced": True}))
    assert analysis.table5(results).data["wins", "compared", "missing"].row(0) == (1, 1, 0)


def test_clusters_that_are_plain_to_see():
    bursts = np.concatenate([start + np.arange(11) for start in (100, 5000, 9000)])
    assert cluster_sizes_and_deviations(bursts) == [(11, pytest.approx(10**0.5))] * 3
    traces = pl.DataFrame({"wipeouts_at": [bursts.tolist(), []], "fruitful_at": [[1], [1]], "wipeouts": [33, 0]})
    data = analysis.clusters(traces.with_columns(instance=pl.lit("a"), config=pl.lit("AC"), trace=pl.lit("t"))).data
    assert data.row(0)[2:] == pytest.approx((1, 2, 3, 11, 10**0.5, 10**0.5, False))
