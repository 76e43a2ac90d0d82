"""What follows a non-binary network: `info`, the rewrite, other solvers' answers on it, and traces."""

import importlib.util
import pickle
import shutil
import subprocess
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import solver
from analysis import load_traces
from harness._cli.instance_tools import described
from harness._store import traces
from harness._suite.description import shipped_description
from solver._api.models import read, written
from solver._api.trace import empty
from solver._network.flat_globals import FlatSum, FlatTable
from solver.instances import STAR, WrongSolutionError, as_xcsp3, describe, written_names
from tests.support.peers import XCSP3_SOLVERS, is_solution, shipped_command

# It is flattened into the four kinds that `as_xcsp3` writes as they are searched, and needs auxiliary variables.
CONSTRAINTS = """
<allDifferent> x[0..3] </allDifferent>
<sum><list> x[0..3] </list><coeffs> 1000 100 10 -1 </coeffs><condition> (in,2398..2400) </condition></sum>
<element><list startIndex="1"> x[1..3] x[5] </list><index> x[0] </index><value> x[4] </value></element>
<extension><list> x[3..5] </list><supports> (1,*,3)(*,2,2)(9,1,0)(1,1,4) </supports></extension>
<extension><list> x[0] x[3] x[5] </list><conflicts> (2,1,4)(7,7,7) </conflicts></extension>
<allDifferent> add(x[0],1) x[1] x[4] </allDifferent>
"""
SOLUTION = "2 4 0 1 0 3"


def write(folder, constraints=CONSTRAINTS):
    (folder / "i.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[6]"> 0..4 </array></variables>'
        f"<constraints>{constraints}</constraints></instance>"
    )
    return folder / "i.xml"


@pytest.fixture
def network(tmp_path):
    return pickle.loads(pickle.dumps(solver.load(write(tmp_path))))


def answer_of(name, text, folder):
    description = shipped_description(name)
    if not importlib.util.find_spec({"cosoco": "cosoco_bin"}.get(name, description.package)):
        pytest.skip(f"{name} is not installed")
    if description.command[0] == "java" and not shutil.which("java"):
        pytest.skip(f"{name} needs Java")
    (folder / "rewrite.xml").write_text(text)
    command = shipped_command(name, folder / "rewrite.xml")
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_info(network):
    facts = describe(network)
    assert facts["stated"] == {"allDifferent": 2, "sum": 1, "element": 1, "extension": 2}
    assert sum(facts["searched"].values()) == facts["constraints"]
    assert (facts["variables"], facts["merged"], facts["arity"]["max"]) == (6, 0, 6)
    assert f"auxiliary variables: {network._auxiliary}" in described(facts)
    assert "2 allDifferent, 1 sum" in described(facts)


@pytest.mark.slow
@pytest.mark.parametrize("name", XCSP3_SOLVERS)
@pytest.mark.parametrize("is_flattened", [False, True])
def test_other_solvers_solve_the_rewrite(network, tmp_path, name, is_flattened):
    text, names = (as_xcsp3(network), written_names(network)) if is_flattened else written(network._model)
    answer = answer_of(name, text, tmp_path)
    assert "s SATISFIABLE" in answer, answer
    assert is_solution(network._model, answer, names)


def test_the_rewrite_keeps_the_count(tmp_path):
    constraints = "<count><list> x[] </list><values> 3 </values><condition> (in,2..3) </condition></count>"
    (tmp_path / "rewrite.xml").write_text(as_xcsp3(solver.load(write(tmp_path, constraints))))
    expected = sum(2 <= row.count(3) <= 3 for row in product(range(5), repeat=6))
    assert solver.solve(solver.load(tmp_path / "rewrite.xml"), count=True).solutions == expected


@pytest.mark.parametrize(
    ("constraint", "status"),
    [
        (FlatTable((0, 1, 2), np.array([[9, STAR, 0]]), supports=True), "UNSAT"),
        (FlatTable((0, 1, 2), np.array([[9, 0, 0]]), supports=False), "SAT"),
        (FlatSum((0, 1, 2), (1, 1, -1), 9, 2**59), "UNSAT"),
        (FlatSum((0, 1, 2), (1, 1, -1), -(2**59), 8), "SAT"),
    ],
)
def test_plainly_true_or_false_constraints_are_not_written(tmp_path, constraint, status):
    text = as_xcsp3(replace(solver.load(write(tmp_path, "")), _globals=(constraint,)))
    assert "%2" not in text
    assert "<sum>" not in text
    (tmp_path / "rewrite.xml").write_text(text)
    assert solver.solve(solver.load(tmp_path / "rewrite.xml")).status == status


def test_auxiliary_names_avoid_the_sources():
    builder = solver.NetworkBuilder()
    builder.require(
        "ne(add({},1),{},{})".format(*(builder.variable(one, range(30)) for one in ("aux0", "auxx0", "a1")))
    )
    names = written_names(builder.build())
    assert len(set(names)) == len(names) > 3


def test_solutions_are_checked_against_the_source(tmp_path):
    model = read(write(tmp_path))
    names = written(model).names
    further = " 0" * (len(names) - 6)
    assert further
    assert is_solution(model, f"v {SOLUTION}", names)
    assert is_solution(model, f"v {SOLUTION}{further}", names)
    assert is_solution(model, f"v {SOLUTION}")
    with pytest.raises(WrongSolutionError):
        is_solution(model, f"v 2 4 0 1 1 3{further}", names)
    with pytest.raises(WrongSolutionError):
        is_solution(model, "v 2 4 0 1 1 3")


def test_traces_of_both_kinds_load_together(network, tmp_path):
    binary = solver.generate("queen", size=2, colors=4)
    traces.save(tmp_path / "a.feather", empty(binary), "a", "AC")
    traces.save(tmp_path / "b.feather", empty(network), "b", "AC")
    assert "scope" not in load_traces(tmp_path / "a.feather")
    scopes = load_traces(tmp_path / "a.feather", tmp_path / "b.feather")["scope"].to_list()
    assert scopes == [list(scope) for scope in empty(binary).scopes + empty(network).scopes]
    assert len(scopes) == binary.constraint_count + network.constraint_count
    assert ["x[0]", "x[1]", "x[2]", "x[3]"] in scopes
