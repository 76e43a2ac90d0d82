import pytest

import solver
from solver._engine.policies import trace as traces
from tests.support.agreement import BEYOND_THE_PAPER, assert_same, slow
from tests.support.problems import colouring, near_threshold, random_problem, spread
from tests.support.reference import Reference

PROBLEMS = [near_threshold(30, 12, 6, 1), random_problem(2, 14, 4, 0.5, None), near_threshold(1, 5, 70, 1)]


def numbered(scope):
    return tuple(int(name[1:]) for name in scope)


def listed(trace, events):
    return sorted(
        (numbered(scope), revision)
        for c, scope in enumerate(trace.scopes)
        for revision in events.revisions[events.starts[c] : events.starts[c + 1]]
    )


def assert_traced(problem, config):
    reference = Reference(problem, config).run()
    outcome = solver.solve(problem.network(), config, trace=True)
    assert_same(outcome, reference)
    revisions = [reference.constraint[numbered(scope)].rev for scope in outcome.trace.scopes]
    assert outcome.trace.revisions.tolist() == revisions
    assert listed(outcome.trace, outcome.trace.fruitful) == sorted(event[:2] for event in reference.events) != []
    assert listed(outcome.trace, outcome.trace.wipeouts) == sorted(event[:2] for event in reference.events if event[2])


@pytest.mark.parametrize("heuristic", ["AC", "maxRPC", "H124or", "H12and", "Hauto"])
@pytest.mark.parametrize("problem", PROBLEMS, ids=["tables", "different", "wide"])
def test_a_trace_holds_the_real_revision_numbers(problem, heuristic):
    assert_traced(problem, solver.Config(heuristic=heuristic, l1=4, l2=1))


@pytest.mark.parametrize(("name", "choice"), BEYOND_THE_PAPER)
@pytest.mark.parametrize(
    "values",
    [None, *slow(5, 70)],
    ids=["different", "tables", "wide"],
)
def test_a_trace_under_every_option(values, name, choice):
    graph = colouring(225, 20, 4, 0.35)
    config = solver.Config(heuristic="H12or", l1=3, l2=0, restarts=True, **{name: choice})
    assert_traced(spread(graph, values) if values else graph, config)


def test_a_cut_trace_keeps_exact_totals(monkeypatch):
    monkeypatch.setattr(traces, "MOST_EVENTS", 50)
    outcome = solver.solve(solver.generate("queen", size=6, colors=6), trace=True)
    assert (len(outcome.trace.wipeouts.revisions), outcome.trace.wipeouts.totals.sum()) == (50, outcome.wipeouts)
