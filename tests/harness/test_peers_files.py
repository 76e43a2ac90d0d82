"""Other solvers on files as published: bounds, statistics, output, and a real SAT solver."""

import gzip
import json
import shutil
import sys

import pytest

from analysis import load_results
from solver import InputError
from tests.support.commands import harness, suite
from tests.support.peers import published, run

SATISFIABLE, UNSATISFIABLE = "p cnf 2 2\n1 2 0\n-1 0\n", "p cnf 1 2\n1 0\n-1 0\n"
MAXIMISE = (
    '<instance format="XCSP3" type="COP"><variables><var id="x"> 0..9 </var></variables>'
    "<constraints><intension> le(x,7) </intension></constraints><objectives><maximize> x </maximize></objectives>"
    "</instance>"
)
SEARCHING = "import signal, sys, time\nprint('o 1\\no 3 0.01 more words', flush=True)\n{}\nwhile True: pass"


def values(row):
    return [value for _, value in json.loads(row["bounds"])]


def test_an_optimum(tmp_path):
    row = run("print('o 2\\n\\x1b[32mo 7\\x1b[0m  ham=1\\ns OPTIMUM FOUND')", published(tmp_path, "a.xml", MAXIMISE))
    assert (row["status"], row["objective"], row["direction"], values(row)) == ("OPTIMUM", 7, "maximise", [2, 7])


@pytest.mark.parametrize(
    ("handler", "expected"),
    [
        ("print('o 4', end='', flush=True)", [1, 3]),
        ("signal.signal(15, lambda *_: sys.exit(print('o 5\\ns SATISFIABLE')))", [1, 3, 5]),
        ("signal.signal(15, lambda *_: print('o 5\\ns OPTIMUM FOUND', flush=True))", [1, 3]),
        ("signal.signal(15, signal.SIG_IGN)\nwhile time.process_time() < 1: pass\nsys.exit(print('o 6'))", [1, 3]),
    ],
    ids=["half a line", "prints when asked", "searches on", "ends late"],
)
def test_bounds_at_a_timeout(tmp_path, handler, expected):
    row = run(SEARCHING.format(handler), published(tmp_path, "a.txt", "anything"), timeout=0.4)
    assert (row["status"], row["direction"]) == ("TIMEOUT", "minimise")
    assert (values(row), row["objective"]) == (expected, expected[-1])


@pytest.mark.parametrize(
    "handler",
    ["signal.signal(15, lambda *_: sys.exit(print('s SATISFIABLE\\nv 1 2 0')))", "print('v 1 2 0', flush=True)"],
)
def test_a_wrong_solution_at_a_timeout_leaves_no_bound(tmp_path, handler):
    row = run(SEARCHING.format(handler), published(tmp_path, "a.wcnf", "h -1 0\n1 2 0\n"), timeout=0.3)
    assert (row["status"], "wrong solution" in row["error"], row.get("objective")) == ("ERROR", True, None)


@pytest.mark.parametrize(
    ("name", "script", "status"),
    [
        ("a.cnf", "print('SATISFIABLE'); exit(10)", "SAT"),
        ("a.cnf", "print('UNSATISFIABLE'); exit(20)", "UNSAT"),
        ("a.cnf", "print('UNSATISFIABLE'); exit(10)", "ERROR"),
        ("a.fzn", "print('=====UNSATISFIABLE=====')", "UNSAT"),
        ("a.fzn", "print('_objective = 3;\\n----------')", "SAT"),
        ("a.fzn", "print('_objective = 3;\\n----------\\n==========')", "OPTIMUM"),
    ],
)
def test_answers_without_an_s_line(tmp_path, name, script, status):
    assert run(script, published(tmp_path, name, "var 3..4: x;\nsolve minimize x;"))["status"] == status


def test_statistics():
    answer = (
        "d WRONG DECISIONS  3,763  (16950.45 wrg/s)\nd WCK SOL 1  0.01 (33)\nd WCK SOL-1  0.07 (21)\nd CPU 9\n"
        "d CPU: 1.5e1s\nd COMPLETE EXPLORATION\nd 1 -2 0\nd GAP nan\nd HUGE 1e999\nd NODES 1 234\nd LOW -3 4\n"
    )
    patterns = {"conflicts": r"conflicts: (\d+)", "late": r"^late (\S+)$", "absent": "no (.)", "word": "(late)"}
    stdout, stderr = answer + "conflicts: 1\nconflicts: 22\n%%%mzn-stat: failures=7\n", "conflicts: 3\nlate 0.5\n"
    row = run(["sh", "-c", 'printf %s "$0"; printf %s "$1" >&2', stdout, stderr], patterns=patterns)
    assert row["unmatched"] == "statistics.absent"
    assert json.loads(row["statistics"]) == {
        "failures": 7,
        "wrong_decisions": 3763,
        "wck_sol_1": 0.01,
        "wck_sol_1_2": 0.07,
        "cpu": 15.0,
        "nodes": 1234,
        "low": -3,
        "conflicts": 22,
        "late": 0.5,
    }


def test_the_whole_output_is_kept_up_to_a_cap(tmp_path):
    script = "import sys; print(open(sys.argv[1]).read() + 'c x\\n' * 2**21 + 's UNSATISFIABLE'); exit('bye')"
    row = run(script, published(tmp_path, "a.cnf", UNSATISFIABLE))
    _, stdout, stderr, _ = json.loads(gzip.decompress(row["whole_output"])).values()
    assert stdout.startswith(UNSATISFIABLE)
    assert stdout.endswith("s UNSATISFIABLE\n")
    assert ("bytes cut" in stdout, len(stdout) // 2**10, stderr) == (True, 4096, "bye\n")


def test_a_changed_file_is_not_run(tmp_path):
    instance = published(tmp_path, "a.cnf", SATISFIABLE)
    published(tmp_path, "a.cnf", UNSATISFIABLE)
    assert "a.cnf.xz: the file has changed" in run("print('s UNSATISFIABLE')", instance)["error"]


@pytest.mark.parametrize(
    ("text", "placeholder", "published_xcsp3", "is_read"),
    [
        (MAXIMISE, "{instance}", False, True),
        (MAXIMISE, "{instance}", True, False),
        (MAXIMISE, "{file}", False, False),
        (SATISFIABLE, "{instance}", True, True),
        (SATISFIABLE, "{file}", False, False),
    ],
)
def test_our_reader_is_used_only_where_a_run_needs_it(
    tmp_path, monkeypatch, text, placeholder, published_xcsp3, is_read
):
    def refuse(_):
        raise InputError("it was read")

    monkeypatch.setattr("harness._execute.inputs._rewrite", refuse)
    row = run(
        ["sh", "-c", "echo s UNSATISFIABLE", placeholder],
        published(tmp_path, "a.txt", text),
        published_xcsp3=published_xcsp3,
    )
    assert (row["status"], row.get("error")) == (("ERROR", "it was read") if is_read else ("UNSAT", None))


def test_a_file_that_our_search_refuses_is_rewritten_as_it_is_stated_and_checked(tmp_path):
    instance = published(tmp_path, "a.xml", MAXIMISE.replace("0..9", f"0..{2**50}"))
    script = "import sys; print(open(sys.argv[1]).read(), 'o 7', 's OPTIMUM FOUND', 'v {}', sep='\\n')"
    right, wrong = (run([sys.executable, "-c", script.format(x), "{instance}"], instance) for x in (7, 8))
    assert (right["status"], right["checked"], right["direction"]) == ("OPTIMUM", True, "maximise")
    assert "<intension> le(%0,7) </intension>" in right["output"]
    assert (wrong["status"], "broken by x = 8" in wrong["error"]) == ("ERROR", True)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cadical"), reason="needs cadical")
def test_a_real_sat_solver_runs_on_files_that_ours_refuses(tmp_path):
    (tmp_path / "yes.cnf.gz").write_bytes(gzip.compress(SATISFIABLE.encode()))
    (tmp_path / "no.cnf").write_text(UNSATISFIABLE)
    suite(
        tmp_path,
        'heuristics = "AC"\nsolvers = "cadical"\ncommands.cadical = ["cadical", "{file}"]\n'
        "statistics.cadical.clauses = 'p cnf \\d+ (\\d+)'\n[[instances]]\npath = \"*.cnf*\"\n",
    )
    harness("local", "suite.toml", cwd=tmp_path)
    results = load_results(tmp_path / "results/suite").sort("external", "instance")
    assert results["status"].to_list() == ["ERROR", "ERROR", "UNSAT", "SAT"]
    assert results["checked", "error", "clauses"].rows()[2:] == [(None, None, 2), (True, None, 2)]
