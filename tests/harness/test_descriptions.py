"""A solver's description, from the suite to the command that runs."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest

import analysis
from harness._machine.cores import usable_cores
from harness._suite.plan import make_plan
from tests.support.commands import ROOT, harness, in_process, rows, suite
from tests.support.peers import campaign, run

ONE = '[[instances]]\ngenerator = "hanoi"\ndisks = 2\n'
ECHO = 'command = ["echo", "{file}"]\n'


def commands(folder, text):
    return [json.loads(command) for command in make_plan(suite(folder, text + ONE)).runs["command"]]


def test_both_spellings_give_the_same_runs_and_verdicts(tmp_path):
    command, axis, pattern = '["echo", "{file}", "{n}"]', "n = [1, 2]", "c = '(1)'"
    one, other = (
        make_plan(suite(tmp_path, text + ONE)).runs
        for text in (
            f'commands.x = {command}\nparameters.x.{axis}\nstatistics.x.{pattern}\ncheckers.x = ["true"]\n',
            f'[solver.x]\ncommand = {command}\nparameters.{axis}\nstatistics.{pattern}\nchecker = ["true"]\n',
        )
    )
    assert one.equals(other)


def test_a_value_may_be_several_arguments(tmp_path):
    text = '[solver.x]\ncommand = ["echo", "{mode}", "{file}"]\nparameters.mode = [[], ["--elim=0", "a b"], "c d"]\n'
    assert [words[1:-1] for words in commands(tmp_path, text)] == [[], ["--elim=0", "a b"], ["c d"]]


def test_extending_and_the_suites_own_names(tmp_path):
    (program := tmp_path / "build").write_text("#!/bin/sh\n")
    program.chmod(0o755)
    text = (
        f'[solver.z3]\n{ECHO}[solver.more]\nextends = "z3"\narguments = ["-v"]\n'
        '[solver.Cadical]\nprogram = "./build"\narguments = ["--elim={elim}"]\nparameters.elim = [0, 1]\n'
        '[solver.first]\nextends = "minisat"\nprogram = "./build"\narguments = ["-no-luby"]\n'
    )
    assert commands(tmp_path, text) == [
        ["echo", "{file}"],
        ["echo", "{file}", "-v"],
        *([str(program), "--seed={seed}", "{file}", f"--elim={elim}"] for elim in (0, 1)),
        [str(program), "-no-luby", "{file}", "/dev/stderr"],
    ]


def test_a_missing_program_is_found_before_any_run(tmp_path):
    suite(tmp_path, 'solvers = "z3"\n' + ONE)
    said = in_process("local", "suite.toml", cwd=tmp_path, expect=2, env={"PATH": str(tmp_path)}).stderr
    assert ("'z3' is not a program that can be run" in said, (tmp_path / "results").exists()) == (True, False)


def test_a_grid_leaves_solvers_out_and_a_solver_runs_once_for_both_restart_settings(tmp_path):
    grids = 'grids = [{restarts = false}, {restarts = true}, {heuristics = "H1", solvers = [], seeds = 5}]\n'
    runs = make_plan(suite(tmp_path, f'heuristics = "AC"\n{grids}[solver.x]\n{ECHO}{ONE}')).runs
    assert sorted(runs["heuristic"]) == ["AC", "AC", "H1", "x"]
    ranked = analysis.ranking(runs.with_columns(instance=0, cpu_s=1.0, whole_s=1.0, seed=0)).data
    assert set(ranked.filter(config="x")["restarts"]) == {False, True}


def test_further_inputs_and_the_limits_reach_the_command_and_the_hash(tmp_path):
    def made(model, settings=""):
        (tmp_path / "m.txt").write_text(model)
        command = '["sh", "-c", "cat $0", "{model}", "{file}", "-Xmx{heap}m", "{memory}", "{kind}"]'
        solver = f'[solver.x]\ncommand = {command}\nby_format.kind = {{ dzn = "data", cnf = "clauses" }}\n'
        entry = '[[instances]]\npath = "a.dzn"\nfiles.model = "m.txt"\n'
        results, executed = campaign(suite(tmp_path, settings + solver + entry))
        return results["status"].item(), json.loads(results["executed"].item())[5:], len(executed)

    (tmp_path / "a.dzn").write_text("n = 1;")
    assert made("----------\n") == ("SAT", ["data"], 1)
    assert made("----------\n")[2] == 0
    assert made("=====UNSATISFIABLE=====\n", 'memory = "2G"\n') == ("UNSAT", ["-Xmx1715m", "2048", "data"], 1)


def test_patterns_for_answers():
    def status(*lines):
        answers = {"SAT": "sat", "UNSAT": "unsat", "OPTIMUM": "optimal", "ERROR": "error"}
        return run(["printf", "%s\\n", *lines], answers=answers)["status"]

    assert [status("unsat"), status("unsat", "sat"), status("sat", "unsat")] == ["UNSAT", "SAT", "UNSAT"]
    assert [status("an error", "sat"), status("nothing"), status("s UNSATISFIABLE")] == ["ERROR", "ERROR", "UNSAT"]


def test_the_wall_clock_limits_a_solver_that_sleeps(tmp_path):
    solvers = "".join(
        f'[solver.{name}]\ncommand = ["sh", "-c", "sleep {seconds}; echo s UNSATISFIABLE", "{{file}}"]\n'
        for name, seconds in (("quick", 0), ("slow", 60))
    )
    results, _ = campaign(suite(tmp_path, f'clock = "wall"\ntimeout = 2\n{solvers}{ONE}'))
    assert results["status"].to_list() == ["UNSAT", "TIMEOUT"]
    assert analysis.ranking(results).shown[0].title.startswith("Ranking: wall time")
    two_cores = results.with_columns(cpu_s=3.0, whole_s=3.0)
    assert analysis.ranking(two_cores).data["solved"].to_list() == [1, 1, 0]
    assert analysis.compare(two_cores, two_cores).data["solved_after"].to_list() == [1, 0]
    suite(tmp_path, f"timeout = 2\n{solvers}{ONE}")
    assert "the clock has changed" in in_process("plan", "suite.toml", "--out=results", cwd=tmp_path).stdout


TIMING_ITSELF = """
import os, time
print("d START", time.time())
time.sleep(0.3)
print("d END", time.time())
print("d ALLOWED", len(os.sched_getaffinity(0)))
print("d TOLD", os.environ["OMP_NUM_THREADS"])
print("s UNSATISFIABLE")
"""


@pytest.mark.slow
@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
def test_a_run_of_two_cores_has_them_to_itself(tmp_path):
    (tmp_path / "solver.py").write_text(TIMING_ITSELF)
    command = 'command = ["{python}", "solver.py", "{file}", "{seed}"]\n'
    suite(tmp_path, f'seeds = "1..3"\n[solver.one]\n{command}[solver.two]\nextends = "one"\ncores = 2\n{ONE}')
    assert "two needs 2 cores for a run" in harness("local", "suite.toml", "--jobs=1", cwd=tmp_path, expect=2).stderr
    harness("local", "suite.toml", "--jobs=2", cwd=tmp_path)
    found = analysis.load_results(tmp_path / "results")["cores", "allowed", "told", "start", "end"].rows()
    assert sorted(row[:3] for row in found) == [(1, 1, 1)] * 3 + [(2, 2, 2)] * 3
    for wide in (row for row in found if row[0] == 2):
        assert [row for row in found if row[3] < wide[4] and wide[3] < row[4]] == [wide]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a process starts with its parent's figure")
def test_peak_memory_is_the_solvers_own():
    assert 0 < run(["true"])["peak_memory_mb"] < 5
    assert 100 < run("x = b'1' * 100 * 2**20")["peak_memory_mb"] < 130


def test_a_solver_may_signal_its_own_group():
    assert run(["sh", "-c", "trap 'kill 0' EXIT; sleep 60 & echo s UNSATISFIABLE"])["status"] == "UNSAT"


def test_output_and_replay_show_the_command(tmp_path):
    solver = '[solver.x]\ncommand = ["sh", "-c", "head -c 9 $0; echo; echo s UNSATISFIABLE; exit 20", "{file}"]\n'
    [run_id] = campaign(suite(tmp_path, solver + ONE))[1]
    shown = in_process("output", "results", cwd=tmp_path)
    assert f"run:     {run_id}\ncommand: {shutil.which('sh')} -c 'head" in shown.stderr
    assert "ended:   with exit code 20\nverdict: UNSAT" in shown.stderr
    again = harness("replay", run_id, "results", cwd=tmp_path, expect=20)
    pasted = subprocess.run(again.stderr, shell=True, capture_output=True, text=True)
    assert shown.stdout == again.stdout == pasted.stdout == "<instance\ns UNSATISFIABLE\n"
    assert "has no run 'other'" in in_process("replay", "other", "results", cwd=tmp_path, expect=2).stderr


@pytest.mark.slow
def test_replaying_the_built_in_solver_gives_its_counters(local, tmp_path):
    for name in ("mine.py", "triangle.col"):
        shutil.copy(ROOT / "tests/data/release-0.1.0" / name, tmp_path)
    settings = 'plugins = "mine.py"\nheuristics = ["H12or", "recent"]\nl = 3\nrestarts = true\nseeds = 4\n'
    entries = (
        '[[instances]]\ngenerator = "model_rb"\nvariables = 15\n[[instances]]\npath = "triangle.col"\ncolors = 2\n'
    )
    suite(tmp_path, f'{settings}preset = "best"\nparameters.recent.bound = 2\n{entries}')
    local("suite.toml")
    for run_id, nodes, revisions in rows(tmp_path)["run_id", "nodes", "revisions"].rows():
        command = shlex.split(harness("replay", run_id, cwd=tmp_path).stderr.splitlines()[1])
        again = json.loads(subprocess.run([*command, "--json"], capture_output=True).stdout)
        assert (again["nodes"], again["revisions"]) == (nodes, revisions)
