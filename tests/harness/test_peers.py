"""Other solvers: scripts that misbehave, and the real ones."""

import json
import shutil
import sys
from importlib.util import find_spec

import psutil
import pytest

import solver
from harness._errors import HarnessError
from harness._peers.run import run_peer
from harness._suite.plan import make_plan
from tests.support.commands import EASY, harness, rows, suite

TRIANGLE = solver.generate("random_graph", vertices=3, edges=3, colors=3)


def run(script, timeout=5, memory=None):
    command = json.dumps([sys.executable, "-c", script, "{instance}", "{seed}", "{timeout}"])
    return run_peer(TRIANGLE, {"command": command, "timeout": timeout, "seed": 7, "memory": memory})


@pytest.mark.parametrize(
    ("output", "status", "cause"),
    [
        ("s SATISFIABLE\nv 0 1 2\nd NODES 3", "SAT", None),
        (
            "v <instantiation> <list> x2 x1 x0 </list>\nv <values> 1 2 * </values>\n\x1b[32ms SATISFIABLE\x1b[0m",
            "SAT",
            None,
        ),
        ("c s SATISFIABLE\ns UNSATISFIABLE", "UNSAT", None),
        ("s SATISFIABLE\nv 0x2 1", "ERROR", "wrong solution: a constraint is broken by x0 = 0, x1 = 0"),
        ("s SATISFIABLE", "ERROR", "wrong solution: its v lines give 0 values"),
        ("s UNSUPPORTED", "ERROR", "it gave up with s UNSUPPORTED"),
        ("", "ERROR", "without an s line"),
    ],
)
def test_the_lines_decide_and_never_the_exit_code(output, status, cause):
    row = run(f"print({output!r}); exit(10)")
    assert row["status"] == status
    assert cause is None or cause in row["error"]


def test_the_whole_tree_counts_and_is_killed():
    row = run(
        "import os, time\nif not os.fork():\n os.setsid()\n if os.fork(): os._exit(0)\n "
        "print(os.getpid(), flush=True)\n while True: pass\ntime.sleep(99)",
        timeout=0.5,
    )
    assert row["status"] == "TIMEOUT"
    assert row["cpu_s"] >= 0.5
    assert not psutil.pid_exists(int(row["output"]))


def test_memory_placeholders_and_the_cap_on_output():
    assert run("import time; x = b'1' * 2**28; time.sleep(99)", memory=100)["status"] == "MEMOUT"
    row = run(
        "import sys; print(sys.argv[2:], open(sys.argv[1]).read(9)); print('c x\\n"
        "' * 10**5, 'd\\ns UNSATISFIABLE\\n', 'c' * 10**5)"
    )
    assert row["output"].startswith("['7', '5'] <instance")
    assert (row["status"], "bytes cut" in row["output"], len(row["output"]) < 17_000) == ("UNSAT", True, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('solvers = "ase"\n', "did you mean 'ACE'"),
        ('commands.x = ["true", "{instanc}"]\n', "did you mean 'instance'"),
        ('commands.x = ["./none", "{instance}"]\n', "not a program"),
        ('heuristics = "AC"\nordering = "cacb"\n', "did you mean ca.cd"),
        ('heuristics = "Hauto"\ntrace = true\n', "a trace is of the paper's search"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(HarnessError, match=f"suite.toml: .*{cause}"):
        make_plan(suite(tmp_path, text + EASY))


def test_an_option_multiplies_only_what_reads_it(tmp_path):
    axes = (
        'heuristics = ["AC", "H1"]\nstrong = ["light-maxRPC", "nsac"]\nrestarts '
        "= [false, true]\nnogoods = [false, true]\n"
    )
    runs, plain = (make_plan(suite(tmp_path, text + EASY)).runs for text in (axes, 'heuristics = ["AC", "H1"]\n'))
    assert len(runs) == runs["run_id"].n_unique() == 2 * (3 + 6)
    assert set(plain["run_id"]) < set(runs["run_id"])


def test_the_real_solvers_beside_ours(tmp_path):
    if not (shutil.which("java") and find_spec("ortools") and find_spec("cosoco_bin")):
        pytest.skip("needs Java and the extra `peers`")
    tables = '[[instances]]\ngenerator = "model_rb"\nvariables = 8\n'
    suite(
        tmp_path,
        'heuristics = "AC"\nrestarts = true\npreset = "best"\nsolvers = ["ace", "choco", "cosoco", "cpsat"]\n'
        + EASY
        + tables,
    )
    table = harness("local", "suite.toml", cwd=tmp_path).stdout
    assert "whole CPU time" in table
    assert all(f"\n{name} " in table for name in ("best", "ACE", "Choco", "cosoco", "CP-SAT"))
    results = rows(tmp_path / "results")
    assert results.group_by("instance", "status").len().sort("instance").rows() == [
        ("model_rb-8", "SAT", 6),
        ("queen-5-4", "UNSAT", 6),
        ("queen-5-5", "SAT", 6),
    ]
    assert results["whole_s"].null_count() == 0
