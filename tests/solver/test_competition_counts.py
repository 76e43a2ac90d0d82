"""The files of ACE's own test suite have the numbers of solutions that it records."""

import csv
from functools import cache

import pytest

import solver

FILES = 45
LONG = ("NFractions", "Steiner3", "Eternity", "MarketSplit")  # seconds each, so counted at the two levels only


@cache
def answers(shared):
    with (shared / "competition/answers.tsv").open() as table:
        return [row for row in csv.DictReader(table, delimiter="\t") if row["file"].startswith("counts/")]


@pytest.mark.parametrize("number", range(FILES))
def test_counts(shared, number):
    assert len(answers(shared)) == FILES
    file, count = answers(shared)[number]["file"], int(answers(shared)[number]["answer"])
    network = solver.load(shared / "competition" / file)
    for heuristic in ["AC", "maxRPC"] if file.removeprefix("counts/").startswith(LONG) else ["AC", "maxRPC", "H12or"]:
        outcome = solver.solve(network, solver.Config(heuristic=heuristic), count=True, timeout=120)
        assert (outcome.status, outcome.solutions) == ("SAT" if count else "UNSAT", count), (file, heuristic)
