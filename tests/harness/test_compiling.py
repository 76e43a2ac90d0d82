"""What the executor does about missing kernels, with Ray replaced by tasks that run at once."""

from collections import Counter
from types import SimpleNamespace

import pytest

import solver
from harness._execute import kernels, last_tries, on_ray, tasks
from harness._suite.plan import make_plan
from harness._suite.run import runs_of
from tests.support.commands import EASY, suite


class Nodes:
    """Two nodes with a cache each. A task goes to them in turn, unless it is sent to one."""

    def __init__(self):
        self.node, self.results = "a", []
        self.util = SimpleNamespace(
            scheduling_strategies=SimpleNamespace(NodeAffinitySchedulingStrategy=lambda node, soft: node)
        )

    def remote(self, **_):
        return self._function

    def _function(self, function, node=None):
        def call(*arguments):
            self.node = node or "ab"[len(self.results) % 2]
            return self.put(function(*arguments))

        return SimpleNamespace(
            remote=call, options=lambda scheduling_strategy: self._function(function, scheduling_strategy)
        )

    def put(self, value):
        self.results.append(value)
        return len(self.results) - 1

    def get(self, reference):
        return self.results[reference]

    def wait(self, references, **_):
        return references, []

    def get_runtime_context(self):
        return SimpleNamespace(get_node_id=lambda: self.node)


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    nodes, cached, builds = Nodes(), set(), []

    def run(build):
        def compile_on_this_node(run, _):
            builds.append((nodes.node, run.config().heuristic))
            if build(run):
                cached.add(builds[-1])

        for module in (last_tries, on_ray, tasks):
            monkeypatch.setattr(module, "ray", nodes)
        monkeypatch.setattr(kernels, "is_ready", lambda run, _: (nodes.node, run.config().heuristic) in cached)
        monkeypatch.setattr(kernels, "build", compile_on_this_node)
        monkeypatch.setattr(tasks, "measure", lambda *_: {"status": "SAT"})
        plan, rows = make_plan(suite(tmp_path, 'heuristics = ["AC", "H1"]\nseeds = "1..10"\n' + EASY)), []
        cluster = SimpleNamespace(slots=lambda _: 3, grace_s=15)
        executor = on_ray.RayExecutor(cluster, tmp_path)
        executor.submit(runs_of(plan, plan.runs))
        for _ in range(1000):
            rows += executor.rows(0)
        assert sorted(row["run_id"] for row in rows) == sorted(plan.runs["run_id"])
        return Counter((row["heuristic"], row["status"]) for row in rows), builds

    return run


def test_each_node_compiles_what_it_lacks_once(campaign):
    statuses, builds = campaign(lambda _: True)
    assert statuses == {("AC", "SAT"): 20, ("H1", "SAT"): 20}
    assert sorted(builds) == [("a", "AC"), ("a", "H1"), ("b", "AC"), ("b", "H1")]


def test_a_failure_is_not_compiled_again_and_spares_the_other_runs(campaign):
    def build(run):
        if run.config().heuristic == "H1":
            raise solver.PluginError("mine.py:1: no")
        return True

    statuses, builds = campaign(build)
    assert statuses == {("AC", "SAT"): 20, ("H1", "ERROR"): 20}
    assert len(builds) == len(set(builds))


def test_nodes_that_keep_no_cache_still_finish(campaign):
    assert campaign(lambda _: False)[0] == {("AC", "SAT"): 20, ("H1", "SAT"): 20}
