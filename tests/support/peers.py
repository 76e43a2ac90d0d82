"""Runs other solvers as a worker does, without Ray."""

import lzma
import sys
from contextlib import nullcontext
from pathlib import Path

import analysis
from harness._execute.campaign import run_alone
from harness._execute.driver import Driver
from harness._execute.executor import InProcess
from harness._execute.external import measure_external
from harness._execute.signals import Signals
from harness._peers.checks.instantiations import solutions_in
from harness._peers.checks.model_check import check_against
from harness._peers.checks.solutions import Given
from harness._peers.command import filled, of_limits
from harness._peers.facts import Facts
from harness._peers.judging.verdict import verdict
from harness._peers.peer import Peer
from harness._store import resume
from harness._suite.description import shipped_description
from harness._suite.instance import Instance, file_hash
from harness._suite.plan import make_plan
from harness._suite.run import Configuration, Limits, Run

XCSP3_SOLVERS = ["ACE", "Choco", "cosoco", "CP-SAT"]
_LABELS = {"class_": "c", "random": False, "expect": None}
TRIANGLE = Instance(
    name="k3",
    hash="",
    key="k3",
    generator="random_graph",
    parameters={"vertices": 3, "edges": 3, "colors": 3},
    **_LABELS,
)


def published(folder, name, text):
    path = folder / f"{name}.xz"
    path.write_bytes(lzma.compress(text.encode()))
    return Instance(name=name, hash=file_hash(path, None), key=name, path=str(path), **_LABELS)


def run(script, instance=TRIANGLE, timeout=5, memory=None, clock=None, **described):
    """The measured part of its row. `script` is Python, or a command."""
    command = [sys.executable, "-c", script, "{file}", "{seed}", "{timeout}"] if isinstance(script, str) else script
    peer = Peer(name="mine", command=command, identity="", **described)
    return measure_external(
        Run("", instance, Configuration({}, peer), 7, Limits(timeout, 1, memory, clock)), peer, Path()
    )


def campaign(suite, folder=None):
    """Does what is left of a suite. Gives its results, and the ids of the other solvers' runs that were made."""
    folder, executed = folder or suite.parent / "results", []

    class Noting(InProcess):
        def row_of(self, run):
            row = super().row_of(run)
            executed.extend([run.id] * ("whole_output" in row))
            return row

    driver = Driver(make_plan(suite), folder, Signals(()))
    assert run_alone(driver, resume.Redo(), lambda _: nullcontext(Noting(folder))).left.is_empty()
    return analysis.load_results(folder).sort("config", "instance"), executed


def shipped_command(name, file):
    values = of_limits(0, 60, None) | {"instance": Path(file), "cores": 1}
    return filled(shipped_description(name).words(), values)


def is_solution(model, output, names=None):
    """Raises `WrongSolutionError` if its v lines are none."""
    lines = [line[2:] for line in output.splitlines() if line.startswith(("v ", "v\t"))]
    texts = solutions_in(lines, [len(model.names), len(names or model.names)])
    return all(check_against(model, text, names) for text in texts)


def verdict_on(file, output, exit_code=0, stopped=None, direction=None, **described):
    """Of a run that printed this at once."""
    facts = Facts([(0.0, output)], [], exit_code, 0.1, 0.1, 1.0, 10.0, None, stopped, 10.0)
    return verdict(facts, Peer(name="mine", command=[], identity="", **described), Given(file), direction, None)
