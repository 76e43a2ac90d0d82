"""Counters on the paper's instances, as an independent implementation in C gave them."""

import csv
from functools import cache

import pytest

import solver
from tests.support.commands import ROOT
from tests.support.problems import counters

QUICK_REVISIONS = 12_000_000
with (ROOT / "tests/data/expected_counters.tsv").open() as file:
    EXPECTED = list(csv.DictReader(file, delimiter="\t"))
QUICK = [row for row in EXPECTED if int(row["revisions"]) <= QUICK_REVISIONS]

pytestmark = pytest.mark.filterwarnings("ignore:.*self-loop")


@cache
def catalog(shared):
    with (shared / "instances/catalog.tsv").open() as file:
        return {
            row["name"]: solver.load(shared / "instances" / row["file"], colors=int(row["colors"] or 0) or None)
            for row in csv.DictReader(file, delimiter="\t")
        }


@pytest.mark.parametrize("instance", sorted({row["instance"] for row in QUICK}))
def test_counters(shared, instance):
    for row in (row for row in QUICK if row["instance"] == instance):
        config = solver.Config(heuristic=row["heuristic"], restarts=row["restarts"] == "true")
        outcome = solver.solve(catalog(shared)[instance], config)
        assert outcome.status == row["status"]
        assert counters(outcome) == {name: int(row[name]) for name in counters(outcome)}, config


@pytest.mark.parametrize(("instance", "constraints"), [("scen11", 4103), ("qcp-15-120-0", 3150), ("frb35-17-1", 262)])
def test_constraint_counts_of_table_1(shared, instance, constraints):
    assert catalog(shared)[instance].constraint_count == constraints
