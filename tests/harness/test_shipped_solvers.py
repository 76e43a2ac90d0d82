"""Each shipped description, with its real program."""

import random
from itertools import combinations

import pytest

from harness._common.errors import HarnessError
from harness._suite.description import shipped_names
from tests.support.commands import suite
from tests.support.peers import campaign

pytestmark = pytest.mark.slow
HOLES = 16
_chance = random.Random(1)
# Market split: equations that take hours to decide.
SPLIT = [[_chance.randrange(100) for _ in range(50)] for _ in range(6)]
PIGEONS = [
    *([p * HOLES + h + 1 for h in range(HOLES)] for p in range(HOLES + 1)),
    *([-(p * HOLES + h + 1), -(q * HOLES + h + 1)] for h in range(HOLES) for p, q in combinations(range(HOLES + 1), 2)),
]


def dimacs(clauses, weights=None):
    head = f"{max(abs(x) for clause in clauses for x in clause)} {len(clauses)}"
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    if weights:
        return f"p wcnf {head} 9999\n" + "".join(f"{w} {line}\n" for w, line in zip(weights, lines, strict=True))
    return f"p cnf {head}\n" + "".join(f"{line}\n" for line in lines)


def xcsp3(size, domain, constraints, objective=""):
    variables = f'<variables><array id="x" size="[{size}]"> {domain} </array></variables>'
    kind, goal = ("COP", f"<objectives>{objective}</objectives>") if objective else ("CSP", "")
    return (
        f'<instance format="XCSP3" type="{kind}">{variables}<constraints>{constraints}</constraints>{goal}</instance>'
    )


def market(spelled):
    return "".join(spelled(i, row, sum(row) // 2) for i, row in enumerate(SPLIT))


def products(row):
    return " + ".join(f"{a} x{j}" for j, a in enumerate(row))


DIFFERENT = "<allDifferent> x[] </allDifferent>"
SUM = "<sum><list> x[] </list><coeffs> {} </coeffs><condition> (eq,{}) </condition></sum>"
MZN = "array[1..{}] of var {}: x;\n{}solve {};\n"
# A file's name says its status, and then any objective.
FILES = {
    "SAT.cnf": dimacs([[1, 2], [-1], [-2, 3]]),
    "UNSAT.cnf": dimacs([[1], [-1]]),
    "TIMEOUT.cnf": dimacs(PIGEONS),
    "OPTIMUM_3.wcnf": dimacs([[1, 2], [-1, -2], [1], [2]], [9999, 9999, 3, 5]),
    "UNSAT.wcnf": dimacs([[1], [-1], [1]], [9999, 9999, 3]),
    "TIMEOUT_positive.wcnf": dimacs(PIGEONS, [1] * len(PIGEONS)),
    "SAT.opb": "* #variable= 2 #constraint= 2\n+1 x2 +1 x1 >= 1 ;\n-1 x1 >= 0 ;\n",
    "OPTIMUM_-1.opb": "* #variable= 3 #constraint= 1\nmin: +1 x3 -1 x1 +1 x2 ;\n+1 x3 +1 x2 +1 x1 >= 1 ;\n",
    "SAT.smt2": "(declare-const x Int)(assert (> x 2))(check-sat)(get-model)\n",
    "UNSAT.smt2": "(declare-const x Int)(assert (> x x))(check-sat)(get-model)\n",
    "OPTIMUM_-3.smt2": "(declare-const x Int)(assert (< x (- 2)))(maximize x)(check-sat)(get-objectives)\n",
    "ERROR.smt2": "(declare-const x Int)(assert (> y 2))(check-sat)\n",
    "OPTIMUM_20.lp": "Maximize\n obj: x\nSubject To\n c: x <= 20.5\nGeneral\n x\nEnd\n",
    "OPTIMUM_20.5.lp": "Maximize\n obj: x\nSubject To\n c: x <= 20.5\nEnd\n",
    "OPTIMUM_0.lp": "Minimize\n obj: 0 x\nSubject To\n c: x + y = 3\nGeneral\n x y\nEnd\n",
    "OPTIMUM_3.5.smt2": "(declare-const x Real)(assert (<= (* 2 x) 7))(maximize x)(check-sat)(get-objectives)\n",
    "OPTIMUM_12.mps": "NAME a\nOBJSENSE\n    MAX\nROWS\n N  obj\n L  c\nCOLUMNS\n"
    + "".join(f"    {a:10}{b:10}{c}\n" for a, b, c in [("x", "obj", 3), ("x", "c", 2), ("y", "obj", -2), ("y", "c", 2)])
    + "RHS\n    rhs       c         8\nENDATA\n",
    "ERROR-misread.opb": "* #variable= 2 #constraint= 1\nmin: -2 x1 -3 x2 ;\n+1 ~x1 +1 ~x2 >= 1 ;\n",
    "UNSAT.lp": "Maximize\n obj: x\nSubject To\n c: x <= 20\n d: x >= 21\nGeneral\n x\nEnd\n",
    "UNSAT-continuous.lp": "Maximize\n obj: x\nSubject To\n c: x <= 20\n d: x >= 21\nEnd\n",
    "ERROR-unbounded.lp": "Maximize\n obj: x\nSubject To\n d: x >= 21\nGeneral\n x\nEnd\n",
    "TIMEOUT_negative.lp": f"Maximize\n obj: {' '.join(f'- s{i} - t{i}' for i in range(6))}\nSubject To\n"
    + market(lambda i, row, half: f" c{i}: {products(row)} + s{i} - t{i} = {half}\n")
    + f"Binary\n {' '.join(f'x{j}' for j in range(50))}\nEnd\n",
    "SAT.xml": xcsp3(3, "0..2", DIFFERENT),
    "UNSAT.xml": xcsp3(3, "0..1", DIFFERENT),
    "OPTIMUM_9.xml": xcsp3(3, "0..4", DIFFERENT, '<maximize type="sum"><list> x[] </list></maximize>'),
    "TIMEOUT.xml": xcsp3(50, "0 1", market(lambda _, row, half: SUM.format(" ".join(map(str, row)), half))),
    "SAT.mzn": MZN.format(2, "0..2", "constraint x[1] < x[2];\n", "satisfy"),
    "UNSAT.mzn": MZN.format(3, "0..1", 'include "alldifferent.mzn";\nconstraint alldifferent(x);\n', "satisfy"),
    "OPTIMUM_3.mzn": MZN.format(2, "0..2", "constraint x[1] < x[2];\n", "maximize sum(x)"),
    "TIMEOUT.mzn": MZN.format(
        50, "0..1", market(lambda _, row, half: f"constraint sum(j in 1..50)({row}[j] * x[j]) = {half};\n"), "satisfy"
    ),
}
# The files that each runs on, and the formats in which its solutions are checked.
SOLVERS = {
    **{name: ("*.xml", ["xml"]) for name in ("ACE", "Choco", "cosoco", "CP-SAT")},
    **{name: ("*.cnf", ["cnf"]) for name in ("cadical", "minisat")},
    **{name: ("*.lp *.mps", []) for name in ("cbc", "highs")},
    "minizinc": ("*.mzn", []),
    "sat4j": ("*.cnf [OS]*.opb [OU]*.wcnf", ["cnf", "opb", "wcnf"]),
    "toulbar2": ("*.cnf *.wcnf *.opb", ["cnf", "opb", "wcnf"]),
    "z3": ("*.cnf *.smt2 O*.opb [OU]*.wcnf", ["cnf"]),
}


def results_of(folder, text):
    try:
        return campaign(suite(folder, text))[0]
    except HarnessError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("name", shipped_names())
def test_it_answers_and_times_out(tmp_path, name):
    patterns, checked_formats = SOLVERS[name]
    for file, text in FILES.items():
        (tmp_path / file).write_text(text)
    files = [file.name for pattern in patterns.split() for file in tmp_path.glob(pattern)]
    entries = "".join(f'[[instances]]\npath = "{file}"\nname = "{file}"\n' for file in files)
    grids = 'grids = [{instances = "[!T]*.*", timeout = 60}, {instances = "T*", timeout = 2}]\n'
    results = results_of(tmp_path, f'solvers = "{name}"\nmemory = "1G"\n{grids}{entries}')
    for row in results.iter_rows(named=True):
        stem, _, extension = row["instance"].rpartition(".")
        status, _, objective = stem.partition("_")
        assert row["status"] == status.partition("-")[0], (row["instance"], row["error"], row["output"])
        if objective in ("positive", "negative"):
            assert (row["objective"] < 0) == (objective == "negative")
        else:
            assert row["objective"] == (float(objective) if objective else None), row["output"]
        if status in ("SAT", "OPTIMUM") or objective:
            assert row["checked"] == (extension in checked_formats), row["output"]
    assert {"UNSAT", "TIMEOUT"} < set(results["status"])


def test_the_suites_memory_limits_the_heap(tmp_path, monkeypatch):
    (tmp_path / "a.xml").write_text(FILES["SAT.xml"])
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+PrintCommandLineFlags")
    results = results_of(tmp_path, 'memory = 1000\n[solver.ACE]\n[[instances]]\npath = "a.xml"\n')
    assert f"-XX:MaxHeapSize={772 * 2**20}" in results["output"].item()
