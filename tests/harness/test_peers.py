"""Other solvers: scripts that misbehave, and the real ones."""

import json
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import polars as pl
import psutil
import pytest

from harness._common.errors import HarnessError
from harness._suite.plan import make_plan
from tests.support.commands import EASY, harness, rows, suite
from tests.support.peers import run, shipped_command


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
        ("\x1b[92ms SATISFIABLE\x1b[0m\r\n\x1b[92m\nv\x1b[0m  0 1 2\x1b[K", "SAT", None),
        ("s SATISFIABLE\nv 0 1", "ERROR", "wrong solution: its v lines give 2 values"),
        ("s UNSUPPORTED", "ERROR", "it gave up with s UNSUPPORTED"),
        ("", "ERROR", "without an s line"),
    ],
)
def test_the_lines_decide_and_never_the_exit_code(output, status, cause):
    row = run(f"print({output!r}); exit(10)")
    assert row["status"] == status
    assert cause is None or cause in row["error"]


def test_only_standard_output_answers():
    row = run("import os; os.write(2, b's UNSATISFIABLE\\nsearching...'); print('s SATISFIABLE\\nv 0 1 2')")
    assert (row["status"], row["checked"], "searching..." in row["output"]) == ("SAT", True, True)
    row = run("print('s SATISFIABLE')")
    assert (row["status"], row["checked"]) == ("SAT", False)


@pytest.mark.parametrize(
    ("ending", "status", "cause"),
    [
        ("exit('fatal: no data')", "ERROR", "(exit code 1): fatal: no data"),
        ("print('s UNKNOWN'); 1 / 0", "ERROR", "ZeroDivisionError"),
        ("os.kill(os.getpid(), 11)", "CRASHED", "signal 11"),
        ("exit('java.lang.OutOfMemoryError: Java heap space')", "MEMOUT", "Java heap space"),
        ("os.write(2, b'  what():  std::bad_alloc'); os.abort()", "MEMOUT", "bad_alloc"),
        ("print('c Out of memory')", "MEMOUT", "Out of memory"),
        ("print('s UNKNOWN')", "TIMEOUT", ""),
        ("exit(124)", "TIMEOUT", ""),
    ],
)
def test_how_a_solver_ends_at_its_own_limit(ending, status, cause):
    row = run(f"import os, time; time.sleep(0.8); {ending}", timeout=0.8)
    assert (row["status"], cause in (row["error"] or "")) == (status, True)


@pytest.mark.parametrize(
    ("said", "ending", "status"),
    [
        ("s UNSATISFIABLE", "os.kill(os.getpid(), 11)", "CRASHED"),
        ("s SATISFIABLE", "exit(134)", "CRASHED"),
        ("s UNSATISFIABLE", "exit('java.lang.OutOfMemoryError')", "MEMOUT"),
        ("s SATISFIABLE\nv 0 1 2", "os.abort()", "SAT"),
        ("c abort when out of memory = true", "exit('no licence')", "ERROR"),
    ],
)
def test_after_a_breakdown_only_a_checked_solution_stands(said, ending, status):
    assert run(f"import os; print({said!r}, flush=True); {ending}")["status"] == status


@pytest.mark.parametrize(("text", "nodes"), [("1,234", 1234), ("12 (3/s)", 12), ("7.0", 7), ("1.5e6", None)])
def test_a_count_of_nodes_is_read_whole(text, nodes):
    assert run(f"print('s UNSATISFIABLE\\nd NODES {text}')")["nodes"] == nodes


UNWAITED = """
import os, signal, time
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
for _ in range(5):
    if not os.fork():
        while time.process_time() < 0.5: pass
        os._exit(0)
    try: os.wait()
    except ChildProcessError: pass
print("s UNSATISFIABLE")
"""


def test_children_that_nobody_waits_for_count():
    assert run(UNWAITED, timeout=1)["status"] == "TIMEOUT"


def test_they_count_without_a_task_clock_too():
    script = (
        "import sys; from harness._peers.supervision import supervisor, usage; usage._task_clock = lambda: None; "
        f"print(supervisor.supervise([sys.executable, '-c', {UNWAITED!r}], 1, None, 999).stopped)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.read() == b"TIMEOUT\n"


def test_pages_shared_between_forks_count_once():
    forks = "import os, time\n{}\nfor _ in range(3): os.fork()\n{}\ntime.sleep(1); print('s UNSATISFIABLE')"
    assert run(forks.format("x = b'1' * 10**8", ""), memory=300)["status"] == "UNSAT"
    assert run(forks.format("", "x = b'1' * 10**8; time.sleep(9)"), memory=300)["status"] == "MEMOUT"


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


@pytest.mark.parametrize(
    ("text", "idle"),
    [
        ('heuristics = "AC"\nnogoods = [false, true]\nl = 5\nstrong = "NSAC"\n', ["l", "nogoods", "strong"]),
        ('heuristics = "H1"\nnogoods = true\nrestarts = [false, true]\nl = 5\np = 0\n', []),
        ('preset = "best"\nordering = "CHS"\nseeds = [1, 2]\n', ["ordering"]),
        ('commands.x = ["true", "{instance}"]\nseeds = [1, 2]\n', ["seeds"]),
        ('l = 5\ngrids = [{heuristics = "H1", p = 0.5}, {heuristics = "AC"}]\n', ["grids[1].p"]),
    ],
)
def test_an_axis_that_does_nothing_is_named(tmp_path, capsys, text, idle):
    make_plan(suite(tmp_path, text + EASY))
    assert re.findall(r"toml: (\S+) does nothing", capsys.readouterr().err) == idle


def test_an_edited_command_replaces_its_rows_and_each_cause_is_named(local, tmp_path):
    def campaign(says):
        scripts = {
            "mine": f"print({says!r})",
            "heap": "exit('java.lang.OutOfMemoryError')",
            "quits": "exit('no licence')",
        }
        commands = "".join(
            f'commands.{n} = ["{{python}}", "-c", {json.dumps(s)}, "{{instance}}"]\n' for n, s in scripts.items()
        )
        suite(tmp_path, commands + '[[instances]]\ngenerator = "hanoi"\ndisks = 2\n')
        done = local("suite.toml")
        return " ".join(done.stdout.split()), done.stderr

    campaign("s UNSATISFIABLE")
    printed, said = campaign("s SATISFIABLE")
    assert "mine has changed since it was run. Its 1 old row is set aside" in said
    assert "2 already done, 1 to do" in said
    assert "heap: 1 run on hanoi-2 ended as MEMOUT: it said: java.lang.OutOfMemoryError" in printed
    assert "ended as ERROR: it ended without an s line, or any other answer (exit code 1): no licence" in printed
    assert "mine: 1 answer on hanoi-2 went unchecked" in printed
    assert ("Ranking" in printed, "Table 5" in printed) == (True, False)
    assert "s SATISFIABLE" in rows(tmp_path / "results").filter(heuristic="mine")["command"].item()
    assert "s UNSATISFIABLE" in pl.read_ipc(tmp_path / "results/suite/set-aside/*")["command"].item()


CORNERS = {
    "unary-SAT": "<intension> ne(x[0],0) </intension>",
    "unused-SAT": "<intension> lt(x[1],x[2]) </intension>",
    "emptied-UNSAT": "<intension> gt(x[0],5) </intension><intension> ne(x[0],x[1]) </intension>",
    "disjoint-UNSAT": "<intension> gt(x[0],add(x[1],5)) </intension>",
    "fixed-SAT": "<instantiation><list> x[] </list><values> 0 1 2 </values></instantiation>",
}


@pytest.mark.slow
def test_the_real_solvers_beside_ours(tmp_path):
    if not (shutil.which("java") and find_spec("ortools") and find_spec("cosoco_bin")):
        pytest.skip("needs Java and the extra `peers`")
    (tmp_path / "corners").mkdir()
    (tmp_path / "corners/README").write_text("not an instance")
    for name, constraints in CORNERS.items():
        (tmp_path / f"corners/{name}.xml").write_text(
            '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]"> 0..2 </array></variables>'
            f"<constraints>{constraints}</constraints></instance>"
        )
    plain = {name: shipped_command(name, "{instance}") for name in ("ACE", "cosoco")}
    suite(
        tmp_path,
        'heuristics = "AC"\nrestarts = true\npreset = "best"\n'
        'solvers = ["ace", "choco", "cosoco", "cpsat", "plain-ACE", "plain-cosoco"]\n'
        + "".join(f"commands.plain-{n} = {json.dumps(c[: c.index('{instance}') + 1])}\n" for n, c in plain.items())
        + '[[instances]]\nname = "tables-SAT"\ngenerator = "model_rb"\nvariables = 8\n'
        + '[[instances]]\nname = "queens-UNSAT"\ngenerator = "queen"\nsize = 5\ncolors = 4\n'
        + '[[instances]]\npath = "corners"\n',
    )
    table = harness("local", "suite.toml", cwd=tmp_path).stdout
    assert "CPU time of the whole run" in table
    assert all(f"\n{name} " in table for name in ("best", "ACE", "Choco", "cosoco", "CP-SAT"))
    results = rows(tmp_path / "results")
    assert (
        results.filter(pl.col("instance").str.split("-").list.last() != pl.col("status"))[
            "heuristic", "instance", "error"
        ].rows()
        == []
    )
    assert len(results) == 7 * 8
    assert set(results.filter(checked=False)["heuristic"]) == {"plain-cosoco"}
    assert results["whole_s"].null_count() == 0
