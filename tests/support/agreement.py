"""Comparing the kernel with the reference, and the configurations to do it under."""

import pytest
from hypothesis import strategies as st

import solver
from solver.options import OPTIONS
from tests.support.problems import HEURISTICS, counters
from tests.support.reference import Reference

CHOICES = {name: list(option.choices) for name, option in OPTIONS.items() if len(option.choices) > 1}
BEYOND_THE_PAPER = [(name, choice) for name, choices in CHOICES.items() for choice in choices[1:]]

seeds = st.integers(0, 2**32)
bounds = st.sampled_from([0, 1, 2, 5, 100, 2**62])
configs = st.builds(
    solver.Config,
    heuristic=st.sampled_from(HEURISTICS),
    l1=bounds,
    l2=bounds,
    l3=bounds,
    p=st.sampled_from([0, 0.1, 0.25, 0.5, 1]),
    restarts=st.sampled_from([True, True, True, False]),
    seed=st.sampled_from([0, 0, 1, 2**62]),
)
options = st.fixed_dictionaries({name: st.sampled_from(choices) for name, choices in CHOICES.items()})


def changed(config, **changes):
    return solver.Config(**vars(config) | changes)


def random_options(chance):
    return {name: chance.choice(choices) for name, choices in CHOICES.items()}


def slow(*values):
    """Parameters for the slow tier."""
    return [pytest.param(*one if isinstance(one, tuple) else [one], marks=pytest.mark.slow) for one in values]


def assert_same(outcome, reference):
    solution = None if outcome.solution is None else list(outcome.solution.values())
    found = outcome.status, counters(outcome), solution
    expected = reference.status, dict(reference.counters), reference.solution
    assert found == expected, f"the kernel gives {found} and the reference {expected}, under {reference.config}"


def agrees(problem, config):
    outcome = solver.solve(problem.network(), config)
    assert_same(outcome, Reference(problem, config).run())
    return outcome


def followed(problem, config):
    """The reference, after a search that the kernel agrees with."""
    reference = Reference(problem, config).run()
    assert_same(solver.solve(problem.network(), config), reference)
    return reference
