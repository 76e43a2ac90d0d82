"""`harness local` and `harness summarize` on real Ray."""

import os
import re
import shutil
import subprocess
import sys

import pyarrow as pa
import pytest

import solver
from tests.support.commands import COUNTERS, EASY, ENDLESS, harness, in_process, processes, rows, suite
from tests.support.problems import counters


def test_from_suite_to_table(local, tmp_path):
    (tmp_path / "solver.py").write_text("raise SystemExit('a file of the user, which must not hide the package')")
    (tmp_path / "loop.col").write_text("p edge 2 2\ne 1 2\ne 2 2\n")
    (tmp_path / "broken.xml").write_text("<instance>")
    files = '[[instances]]\npath = "loop.col"\ncolors = 2\n[[instances]]\npath = "broken.xml"\n'
    suite(tmp_path, 'heuristics = ["AC", "maxRPC", "H12or"]\nseeds = [0, 1]\ntimeout = 0.2\n' + EASY + ENDLESS + files)
    first = harness("local", "suite.toml", cwd=tmp_path)
    assert "30/30 done, 0 running, 6 timeouts, 6 errors" in first.stderr
    assert first.stderr.count("dropped the self-loop") == 1
    assert "broken could not be loaded, and is left out" in first.stdout
    assert "Table 5" in first.stdout
    assert processes(tmp_path) == []

    results = rows(tmp_path / "results/suite")
    assert len(results) == results["run_id"].n_unique() == 30
    assert sum(pa.ipc.open_file(file).read_all().num_rows for file in tmp_path.rglob("*.arrow")) == 30
    for row in results.filter(**{"class": "queen"}).iter_rows(named=True):
        network = solver.generate("queen", size=5, colors=int(row["instance"][-1]))
        outcome = solver.solve(network, solver.Config(heuristic=row["heuristic"], seed=row["seed"]))
        assert {name: row[name] for name in ["status", *COUNTERS]} == {"status": outcome.status, **counters(outcome)}
        assert (row["l1"], row["l3"]) == (100 if row["heuristic"] == "H12or" else None, None)
        assert all(row[name] for name in ("cpu_s", "wall_s", "peak_memory_mb", "host", "cpu_model", "code_version"))
    assert results["instance", "load_s"].n_unique() == 5  # each was parsed once

    again = in_process("local", "suite.toml", cwd=tmp_path)
    assert "30 already done, 0 to do" in again.stderr
    assert rows(tmp_path / "results/suite").equals(results)
    assert in_process("summarize", cwd=tmp_path).stdout == first.stdout
    assert in_process("summarize", "--format=csv", "--metric=nodes", cwd=tmp_path).stdout.startswith(
        "heuristic,baseline,"
    )

    suite(tmp_path, 'heuristics = "AC"\n' + EASY + 'expect = "SAT"\n')
    assert local("suite.toml", expect=1).stdout.startswith("CONTRADICTION: queen-5-4: UNSAT")
    assert "CONTRADICTION" in in_process("summarize", "--format=latex", cwd=tmp_path, expect=1).stderr


def test_summarize_without_results(tmp_path):
    assert "no results were found" in in_process("summarize", cwd=tmp_path, expect=2).stderr
    assert "holds no results" in in_process("summarize", ".", cwd=tmp_path, expect=2).stderr
    assert "nowhere: No such file" in in_process("summarize", "nowhere", cwd=tmp_path, expect=2).stderr


def test_the_private_names_of_ray_still_exist():
    script = """
import inspect
from harness._cluster.confine import ray
from ray.scripts.scripts import cli
assert ray._private.ray_constants.ENABLE_RAY_CLUSTER is False
assert "start_api_server" in ray._private.node.Node.start_head_processes.__code__.co_names
used = ray._private.services.get_node_ip_address.__code__.co_names
assert "ENABLE_RAY_CLUSTER" in used and "node_ip_address_from_perspective" in used
assert "dead_processes" in inspect.unwrap(cli.commands["start"].callback).__code__.co_names
assert "start_raylet" in ray._private.node.Node.start_ray_processes.__code__.co_names
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.slow
def test_nothing_but_loopback_is_contacted(tmp_path):
    if not (shutil.which("strace") and shutil.which("ip") and os.geteuid() == 0):
        pytest.skip("needs root, strace and iproute2")
    suite(tmp_path, 'heuristics = "AC"\n' + EASY)
    isolated = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    traced = ["strace", "-f", "--seccomp-bpf", "-qq", "-e", "trace=connect,sendto,sendmsg", "-o", "calls"]
    harness("local", "suite.toml", cwd=tmp_path, prefix=isolated + traced)
    addresses = re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', (tmp_path / "calls").read_text())
    assert addresses
    assert set(addresses) <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
