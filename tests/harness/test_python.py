"""Campaigns from a script and from a real notebook."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from jupyter_client.manager import start_new_kernel

import harness
from harness._api.suites import planned
from harness._common.errors import HarnessError
from solver import PluginError, plugin
from solver._plugins.unfiled import filed
from tests.support.commands import MARK, PATIENCE_S, ROOT, processes, stored, wait_for

QUEENS = [{"generator": "queen", "size": 5, "colors": (4, 5)}]
EXAMPLE = re.search(r"```python\n(import harness\n.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[1]
credit, LIMITS = plugin.per_constraint(0.0), (1, np.float64(2.5))


def is_rich(c):
    return credit[c] > np.sqrt(LIMITS[1])


@plugin.on_wipeout
def reward(d: plugin.Deletion) -> None:
    credit[d] += 1


@plugin.heuristic
def rich(c: plugin.Revision, bound: int = 3) -> bool:
    return is_rich(c) and c.since_wipeout < bound


@plugin.ordering
def richest(x):
    return -credit[0]


@plugin.heuristic
def never(c):
    return False


@plugin.heuristic
def mistaken(c):
    return c.since_wipeot > 1


def above(least):
    @plugin.heuristic
    def heavy(c):
        return c.weight > least

    return heavy


def test_a_dict_takes_what_python_would_write_and_plans_as_its_file_would(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("k3.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    instances = [{"path": Path("k3.col"), "colors": np.int64(3), "name": None}]
    made = harness.plan({"heuristics": ("AC", "H1"), "seeds": range(2), "instances": instances})
    Path("suite.toml").write_text(
        'heuristics = ["AC", "H1"]\nseeds = "0..1"\n[[instances]]\npath = "k3.col"\ncolors = 3'
    )
    assert made.runs.equals(harness.plan("suite.toml").runs)
    assert made.runs["config", "left"].unique().sort("config").rows() == [("AC", "not run yet"), ("H1", "not run yet")]
    assert "4 runs on 1 instance" in repr(made)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["k3.col", "suite.toml"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: harness.run({"heuristic": "AC"}), "<dict>: unknown key 'heuristic'; did you mean 'heuristics'"),
        (lambda: harness.run({"heuristics": [len], "instances": QUEENS}), "heuristics: a suite cannot hold .* marked"),
        (lambda: harness.run(["AC"]), "a suite is a path or a dict"),
        (lambda: harness.run("quick", jobs=0), "jobs should be"),
        (lambda: harness.submit("quick", arrays=3), "unknown key 'arrays'; did you mean 'array'"),
        (lambda: harness.submit("quick", array="0-9"), "array: should be a number of tasks"),
        (lambda: harness.submit("quick", array=3, nodes=2), "each task of an array has one node"),
        (lambda: harness.status({}), "out should be a path"),
        (lambda: harness.plan({"heuristics": [above(0), above(9)]}), "is also called heavy"),
        (lambda: harness.plan({"heuristics": plugin.heuristic(is_rich)}), "mark is_rich with an @ line"),
        (lambda: harness.status("nowhere"), "nowhere is not a results folder"),
    ],
)
def test_bad_input_raises(call, message):
    with pytest.raises((HarnessError, PluginError), match=message):
        call()


def test_functions_without_a_file_take_along_what_they_need_and_share_state():
    together, apart = (one.file for one in filed([rich, richest, never]))
    assert {function.name for function in together.functions} == {"rich", "richest", "reward"}
    assert apart.identity == filed([never])[0].file.identity
    assert "credit" not in "".join(apart.sources.values())


def test_a_hook_still_counts_after_its_state_was_defined_again(monkeypatch):
    before = filed([rich])[0].file.identity
    monkeypatch.setitem(globals(), "credit", plugin.per_constraint(0.0))
    assert filed([rich])[0].file.identity == before


def test_a_mistake_names_the_line_that_was_written():
    with pytest.raises(
        PluginError, match=rf"test_python.py:{mistaken.body.__code__.co_firstlineno + 2}: .*since_wipeot"
    ):
        planned({"heuristics": mistaken, "instances": QUEENS}, None)


SCRIPT = """
import os, signal, sys, threading, harness
suite = {"heuristics": "AC", "seeds": [1], "instances": [{"generator": "queen", "size": 5, "colors": 4}]}
harness.plan(suite)
state = lambda: ([signal.getsignal(n) for n in range(1, 16)], dict(os.environ), os.getcwd(), sys.excepthook)
before = state()
assert len(harness.run(suite)) == 1
suite["seeds"] = [1, 2]
thread = threading.Thread(target=lambda: print(harness.run(suite)["status"].to_list()))
thread.start(), thread.join()
assert len(harness.run(suite | {"seeds": 2})) == 1 and harness.status().done == 1
assert state() == before and "ray" not in sys.modules
try:
    harness.run(suite | {"seeds": 3}, address="127.0.0.1:9")
except Exception as error:
    print(error)
"""


@pytest.mark.slow
def test_it_resumes_in_one_process_and_leaves_that_as_it_was(tmp_path):
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("['UNSAT', 'UNSAT']\nno Ray cluster answers at 127.0.0.1:9"), done.stderr
    assert "2 runs in results/python: 1 already done, 1 to do." in done.stderr


PLUGIN = """
import numpy as np
from solver import plugin
fails, START = plugin.per_constraint(0), 2
@plugin.on_wipeout
def count(d): fails[d] += 1
"""
USE = """
@plugin.heuristic
def mine(c: plugin.Revision, most: int = 5) -> bool:
    return START <= fails[c] <= np.abs(most)
instances = [{"generator": "queen", "size": 6, "colors": 6}]
suite = {"heuristics": [mine], "parameters": {"mine": {"most": [0, 9]}}, "instances": instances}
runs = harness.run(suite, "results/mine")
print((runs["strong_revisions"] > 0).to_list())
"""
ENDLESS = """
instances = [{"generator": "mycielski", "order": 7, "colors": 7}]
harness.run({"heuristics": "AC", "seeds": range(999), "timeout": 0.2, "instances": instances}, out=OUT)
"""


@pytest.mark.slow
def test_a_real_jupyter_kernel(tmp_path):
    environment = os.environ | {MARK: str(tmp_path), "IPYTHONDIR": str(tmp_path / "ipython")}
    manager, client = start_new_kernel(cwd=str(tmp_path), env=environment, startup_timeout=PATIENCE_S)

    def cell(code):
        shown = []
        reply = client.execute_interactive(code, output_hook=lambda one: shown.append(one["content"].get("text", "")))
        assert reply["content"]["status"] == "ok", reply["content"]
        return "".join(shown)

    try:
        assert re.search(r"\r0/2 done.*\r2/2 done", cell(EXAMPLE), re.DOTALL)
        assert cell('print(runs["heuristic"].to_list(), runs["solved"].all())') == "['AC', 'H1'] True\n"
        cell(PLUGIN)
        assert cell(USE).endswith("[False, True]\n")
        assert "0 to do" in cell(USE)
        assert "mine has changed" in cell(USE.replace("START <=", "START <"))

        request = client.execute(ENDLESS.replace("OUT", "'stopped'"))
        wait_for(lambda: stored(tmp_path / "stopped"))
        manager.interrupt_kernel()
        reply = client.get_shell_msg(timeout=PATIENCE_S)
        assert (reply["parent_header"]["msg_id"], reply["content"]["ename"]) == (request, "KeyboardInterrupt")
        wait_for(lambda: len(processes(tmp_path)) == 1)
        wait_for(lambda: client.execute_interactive("1")["content"]["status"] == "ok")
        assert cell("print(harness.status('stopped').running)") == "False\n"

        client.execute(ENDLESS.replace("OUT", "'killed'"))
        wait_for(lambda: stored(tmp_path / "killed"))
        os.kill(manager.provisioner.pid, signal.SIGKILL)
        wait_for(lambda: not processes(tmp_path))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
