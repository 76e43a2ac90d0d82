import os
import signal
import threading

import numpy as np
import pytest

import solver
from solver._errors import WrongSolutionError
from solver.instances import check


def endless():
    return solver.generate("mycielski", order=7, colors=7)


@pytest.mark.parametrize(
    ("typed", "name"),
    [("ac", "AC"), ("MAXRPC", "maxRPC"), ("h3", "H3"), ("H12∨", "H12or"), ("h42∧", "H24and"), ("H1234OR", "H1234or")],
)
def test_heuristic_spellings(typed, name):
    assert solver.Config(heuristic=typed).heuristic == name


@pytest.mark.parametrize(
    ("typed", "hint"), [("H12", "H12or"), ("maxrcp", "maxRPC"), ("H11or", "H1"), ("H5", "H1"), ("H1or", "H1")]
)
def test_unknown_heuristics(typed, hint):
    with pytest.raises(solver.InputError, match=f"did you mean {hint}"):
        solver.Config(heuristic=typed)


@pytest.mark.parametrize("setting", [{"l1": -1}, {"l2": 1.5}, {"p": 2}, {"p": float("nan")}, {"seed": 2**63}])
def test_bad_settings(setting):
    with pytest.raises(solver.InputError, match=next(iter(setting))):
        solver.Config(**setting)


def test_building_merges_constraints_and_shrinks_domains():
    builder = solver.NetworkBuilder()
    for name in "zyx":
        builder.variable(name, [3, 1, 2, 0])
    builder.all_different("xyz")
    builder.require("lt(x,y)")
    builder.require("ne(z,0)")
    builder.forbid("y", "x", [(2, 0)])
    network = builder.build()
    assert (network.constraint_count, network.domain("z"), network.decomposed) == (3, [1, 2, 3], ("allDifferent",))
    outcome = solver.solve(network, count=True)
    assert outcome.solutions == 7
    assert list(outcome.solution) == ["z", "y", "x"]


def test_equal_relations_are_stored_once():
    assert len(solver.generate("queen", size=6, colors=70)._relations) == 1


def test_a_timeout_keeps_the_counters_so_far():
    outcome = solver.solve(endless(), timeout=0.05)
    assert (outcome.status, outcome.solution) == ("TIMEOUT", None)
    assert outcome.nodes > 0
    assert outcome.cpu_s >= 0.045


def test_ctrl_c_keeps_the_counters_so_far():
    import polars  # noqa: F401  (it changes how the signal is delivered)

    network = endless()
    solver.solve(network, timeout=0.001)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(solver.Interrupted) as caught:
        solver.solve(network, timeout=60)
    assert caught.value.outcome.nodes > 0
    assert caught.value.outcome.cpu_s < 59  # the signal ended it, not the limit


def test_the_checker_uses_the_constraints_as_given():
    builder = solver.NetworkBuilder()
    builder.variable("x", range(3))
    builder.variable("y", range(3))
    builder.require("gt(x,y)")
    network = builder.build()
    check(network, np.array([[1, 0], [2, 1]]))
    for wrong in ([[1, 1]], [[5, 0]], [[1, 0], [2, 2], [2, 0]]):
        with pytest.raises(WrongSolutionError):
            check(network, np.array(wrong))
    network._relations[0] = network._relations[0].transposed()
    with pytest.raises(WrongSolutionError):
        solver.solve(network)


def test_ac_builds_no_triangles():
    network = solver.generate("queen", size=5, colors=5)
    solver.solve(network, solver.Config(heuristic="AC"))
    assert "shared" not in network._prepared["engine"].block.arrays
    solver.solve(network, solver.Config(heuristic="H1"))
    assert "shared" in network._prepared["engine"].block.arrays
