"""The public files that are listed as refused for their arity or their global constraints.

The answers are those of ACE 2.6, which was given XCSP 2.1 files in a translation to XCSP3, except where noted.
"""

import pytest

import solver

COUNTS = {
    "formats/xcsp2/crossword-m1-debug-05-01.xml": 48,
    "formats/xcsp2/queensAllDiff-8.xml.bz2": 92,
    "formats/xcsp2/tsp-20-1_ext.xml.bz2": 2,
    "formats/xcsp3/AllInterval-005.xml.xz": 8,
    "formats/xcsp3/Blackhole-04-3-00.xml.xz": 47232,
    "formats/xcsp3/Dubois-015.xml.xz": 0,
    "formats/xcsp3/MagicSquare-3-sum.xml.xz": 8,
    "formats/xcsp3/Nonogram-001-regular.xml.xz": 1,
    "formats/xcsp3/Zebra.xml.xz": 48,
    "formats/xcsp3/intension.xml": 2003,  # by enumeration: ACE stops at a division by zero
    "formats/xcsp3/short_table.xml": 24,
    "formats/xcsp3/testExtension1.xml.xz": 8,
    "formats/xcsp3/testExtension3.xml.xz": 0,
    "formats/xcsp3/testPrimitive.xml.xz": 2,
    "cases/conjunction.xml": 6,
    "cases/expr_in_set.xml": 8,
    "cases/nooverlap.xml": 24,  # by enumeration: ACE's 29 include five repeats
    "cases/sum_two.xml": 9,
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(shared, name):
    network = solver.load(shared / name)
    for heuristic in ("AC", "maxRPC", "H12or"):
        outcome = solver.solve(network, solver.Config(heuristic=heuristic), count=True, timeout=60)
        assert (outcome.status, outcome.solutions) == ("SAT" if COUNTS[name] else "UNSAT", COUNTS[name]), heuristic


def test_a_series_with_too_many_solutions_to_count(shared):
    network = solver.load(shared / "formats/xcsp2/series-15.xml.bz2")
    values = list(solver.solve(network, solver.Config(restarts=True), timeout=60).solution.values())
    assert sorted(values[:15]) == list(range(15))
    assert sorted(abs(values[i] - values[i + 1]) for i in range(14)) == list(range(1, 15))
