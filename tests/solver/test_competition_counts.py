"""The files of ACE's own test suite have the numbers of solutions that it records."""

import csv

import pytest

import solver

SLOW = ("NFractions", "Steiner3", "Eternity", "MarketSplit")  # seconds each, so counted at the weak level only


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H12or"])
def test_counts(shared, heuristic):
    with (shared / "competition/answers.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["file"].startswith("counts/")]
    assert len(rows) == 45
    for row in rows:
        if heuristic != "AC" and row["file"].removeprefix("counts/").startswith(SLOW):
            continue
        network = solver.load(shared / "competition" / row["file"])
        outcome = solver.solve(network, solver.Config(heuristic=heuristic), count=True, timeout=120)
        count = int(row["answer"])
        assert (outcome.status, outcome.solutions) == ("SAT" if count else "UNSAT", count), row["file"]
