import pytest

import solver
from solver import _trace as traces
from tests.support.problems import counters, near_threshold, random_problem
from tests.support.reference import Reference

PROBLEMS = [near_threshold(30, 12, 6, 1), random_problem(2, 14, 4, 0.5, None), near_threshold(1, 5, 70, 1)]


def listed(trace, events):
    return sorted(
        (int(x[1:]), int(y[1:]), revision)
        for c, (x, y) in enumerate(trace.scopes)
        for revision in events.revisions[events.starts[c] : events.starts[c + 1]]
    )


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H124or", "H12and"])
@pytest.mark.parametrize("problem", PROBLEMS, ids=["tables", "different", "wide"])
def test_a_trace_holds_the_real_revision_numbers(problem, heuristic):
    config = solver.Config(heuristic=heuristic, l1=4, l2=1)
    reference = Reference(problem, config)
    reference.run()
    outcome = solver.solve(problem.network(), config, trace=True)
    assert counters(outcome) == dict(reference.counters)
    assert outcome.trace.revisions.sum() == outcome.revisions
    assert listed(outcome.trace, outcome.trace.fruitful) == sorted(event[:3] for event in reference.events) != []
    assert listed(outcome.trace, outcome.trace.wipeouts) == sorted(event[:3] for event in reference.events if event[3])


def test_a_cut_trace_keeps_exact_totals(monkeypatch):
    monkeypatch.setattr(traces, "MOST_EVENTS", 50)
    outcome = solver.solve(solver.generate("queen", size=6, colors=6), trace=True)
    assert (len(outcome.trace.wipeouts.revisions), outcome.trace.wipeouts.totals.sum()) == (50, outcome.wipeouts)
