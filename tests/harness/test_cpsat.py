"""CP-SAT is given a model with exactly the solutions, and the optimum, that the checker finds."""

import random
import signal
import subprocess

import pytest

from solver import UnsupportedError
from solver._api.models import cost_of, read
from solver._model.constraints import Intension
from solver._model.expressions import parse
from solver._model.model import OBJECTIVES, Objective
from tests.solver.test_flattening import NAMES, draw_term
from tests.support.models import ALL_KINDS, Maker, Model, named_model
from tests.support.peers import is_solution, shipped_command

pytestmark = pytest.mark.slow


@pytest.fixture
def search():
    """Gives the solutions of a model without an objective, and otherwise the optimum."""
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    from harness._peers.cpsat.translation import translated

    def run(model):
        (terms, cost), found, search = translated(model), set(), cp_model.CpSolver()

        class Collector(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self):
                found.add(tuple(self.value(terms.variables[name]) for name in model.names))

        assert not terms.cp.validate()
        search.parameters.num_workers, search.parameters.enumerate_all_solutions = 1, cost is None
        status = search.solve(terms.cp, Collector())
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return search.value(cost) if cost is not None and found else found

    return run


def rows(drawn):
    return {tuple(at.values()) for at in drawn.solutions()}


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_a_constraint(search, kind):
    for seed in range(30):
        drawn = named_model(kind, seed)
        assert search(drawn.model()) == rows(drawn), drawn


def test_every_operator(search):
    chance = random.Random(0)
    for _ in range(300):
        drawn = Model(
            {name: sorted(chance.sample(range(-2, 4), 3)) for name in NAMES}, [Intension(draw_term(chance, 2))]
        )
        assert search(drawn.model()) == rows(drawn), drawn


@pytest.mark.parametrize("kind", [kind for kind in OBJECTIVES if kind != "lex"])
def test_an_objective(search, kind):
    for seed in range(10):
        maker = Maker(seed)
        terms = maker.sample(maker.names, 1 if kind == "expression" else 3)
        goal = Objective(maker.flip(), kind, terms, maker.amounts(len(terms), -2, 3))
        drawn = Model(maker.domains, [], goal)
        costs = [cost_of(goal, at) for at in drawn.solutions()]
        assert search(drawn.model()) == (max if goal.is_maximised else min)(costs), drawn


def test_it_prints_its_best_solution_when_told_to_stop(search, tmp_path):
    marks = [f"x[{i}]" for i in range(16)]
    distances = " ".join(f"sub({later},{mark})" for i, mark in enumerate(marks) for later in marks[i + 1 :])
    (file := tmp_path / "ruler.xml").write_text(
        '<instance type="COP"><variables><array id="x" size="[16]"> 0..99999 </array></variables><constraints>'
        f"<ordered><list> x[] </list><operator> lt </operator></ordered><allDifferent> {distances} </allDifferent>"
        "</constraints><objectives><minimize> x[15] </minimize></objectives></instance>"
    )
    with subprocess.Popen(shipped_command("CP-SAT", file), stdout=subprocess.PIPE, text=True) as process:
        answer = process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        answer += process.stdout.read()
    assert "\ns SATISFIABLE\n" in answer
    assert is_solution(read(file), answer)


@pytest.mark.parametrize("text", ["gt(mul(x,4294967296,4294967296),y)", "lt(add(x,y),mul(4294967296,4294967296))"])
def test_numbers_past_its_range_are_refused(search, text):
    with pytest.raises(UnsupportedError, match="62 bits"):
        search(Model({"x": range(3), "y": range(3)}, [Intension(parse(text))]).model())
