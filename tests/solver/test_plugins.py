"""Plug-ins that work: each against a built-in search that it must equal, or against its own assertions."""

import itertools
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import solver
from solver import plugin
from solver.options import PluginFile
from tests.support.agreement import slow
from tests.support.checking_plugin import checking
from tests.support.commands import ROOT
from tests.support.problems import counters, near_threshold, random_problem

EXAMPLES = ROOT / "examples"
PROBLEMS = {
    "tables": near_threshold(30, 16, 8, 1),
    "different": random_problem(5, 16, 5, 0.5, None),
    "wide": near_threshold(2, 6, 65, 1, 4),
}
TABLES = PROBLEMS["tables"].network()


def searched(network=TABLES, count=False, **settings):
    outcome = solver.solve(network, solver.Config(**settings), count=count)
    return counters(outcome), outcome.solution, outcome.solutions


def test_the_examples_are_short():
    assert max(len(file.read_text().splitlines()) for file in EXAMPLES.glob("*.py")) <= 40


@pytest.mark.parametrize(
    ("name", "kind", "more"),
    [
        *((name, "tables", {}) for name in ("H1", "H2", "H3", "H4", "H124or")),
        ("H124or", "different", {}),
        ("H3", "wide", {}),
        ("H3", "tables", {"strong": "NSAC", "branching": "2-way"}),
    ],
)
def test_the_papers_heuristics_give_the_built_in_counters(name, kind, more):
    network, more = PROBLEMS[kind].network(), more | {"restarts": True, "count": True}
    for bounds in ({"l1": 7, "l2": 1, "l3": 3, "p": 0.3}, {"l1": 2**62, "l2": 0, "l3": 0, "p": 0}):
        read = {key: value for (key, value), digit in zip(bounds.items(), "1234", strict=True) if digit in name}
        own = searched(network, heuristic=f"my_{name.lower()}", plugins=EXAMPLES / "paper.py", parameters=read, **more)
        assert own == searched(network, heuristic=name, **read, **more)
        assert 0 < own[0]["strong_revisions"] < own[0]["revisions"]


@plugin.ordering
def smallest(x: plugin.Variable) -> float:
    return x.size / x.wdeg if x.wdeg else 1e30


@plugin.ordering
def by_degree(x):
    return x.size / x.future_degree if x.future_degree else math.inf


@pytest.mark.parametrize(("own", "name"), [(smallest, "dom/wdeg"), (by_degree, "dom/ddeg")])
def test_an_ordering_gives_the_built_in_counters_under_any_seed(own, name):
    for seed in range(3):
        settings = {"heuristic": "AC", "seed": seed, "restarts": True}
        assert searched(ordering=own, **settings) == searched(ordering=name, **settings)


@plugin.value_ordering
def descending(a):
    return -a.value


@pytest.mark.parametrize("branching", ["d-way", "2-way"])
def test_a_value_ordering_mirrors_the_search(branching):
    problem = PROBLEMS["tables"]
    mirrored = type(problem)(
        [[-a for a in domain] for domain in problem.domains],
        {scope: {(-a, -b) for a, b in pairs} for scope, pairs in problem.allowed.items()},
    )
    settings = {"heuristic": "AC", "branching": branching, "restarts": True, "nogoods": True, "count": True}
    ours, theirs = searched(value_ordering=descending, **settings), searched(mirrored.network(), **settings)
    assert (ours[0], ours[2]) == (theirs[0], problem.count())


def test_the_other_examples_keep_the_count_and_change_the_search():
    files = [EXAMPLES / "impact.py", EXAMPLES / "fading.py"]
    chosen = {"ordering": "by_impact", "value_ordering": "least_impact", "heuristic": "credited", "restarts": True}
    runs = [searched(plugins=files, count=True, parameters={"decay": decay}, **chosen) for decay in (0, 1)]
    assert runs[0][2] == runs[1][2] == PROBLEMS["tables"].count()
    assert 0 < runs[0][0]["strong_revisions"] != runs[1][0]["strong_revisions"]


@pytest.mark.parametrize("kind", ["tables", "wide", *slow("different")])
def test_the_views_and_hooks_tell_the_truth(kind, monkeypatch):
    if kind == "different":  # a long search
        monkeypatch.setenv("SOLVER_CHECKED", "0")
    network = solver.generate("queen", size=6, colors=6) if kind == "different" else PROBLEMS[kind].network()
    settings = {"heuristic": "AC", "restarts": True}
    assert searched(network, ordering=checking, **settings) == searched(network, **settings)
    if kind == "tables":
        with pytest.raises(solver.PluginError, match="it did restart"):
            searched(network, ordering=checking, parameters={"until": 1}, **settings)


def test_searches_at_once_do_not_share_state():
    settings = {"heuristic": "AC", "restarts": True, "ordering": checking, "count": True}
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda seed: searched(seed=seed, **settings), range(6)))
    assert together == [searched(seed=seed, **settings) for seed in range(6)]


def test_a_notebooks_changed_constant_takes_effect():
    cell = {"plugin": plugin, "STRONG": False}
    exec("@plugin.heuristic\ndef fixed(c): return STRONG", cell)
    before = solver.Config(heuristic=cell["fixed"]).identity()
    assert searched(heuristic=cell["fixed"]) == searched(heuristic="AC")
    cell["STRONG"] = True
    assert searched(heuristic=cell["fixed"]) == searched(heuristic="maxRPC")
    assert solver.Config(heuristic=cell["fixed"]).identity() != before


def test_what_it_imports_from_beside_it_is_part_of_it(tmp_path):
    def made(folder, bound):
        (tmp_path / folder / "lib").mkdir(parents=True)
        (tmp_path / folder / "lib/limits.py").write_text(f"BOUND = {bound}")
        (tmp_path / folder / "util.py").write_text("import lib.limits\ndef hot(n): return n <= lib.limits.BOUND")
        (tmp_path / folder / "mine.py").write_bytes(
            b"\xef\xbb\xbfimport util\r\nfrom solver import plugin\r\n"
            b"@plugin.heuristic\r\ndef mine(c): return util.hot(c.since_wipeout)"
        )
        return solver.Config(plugins=[tmp_path / folder / "mine.py"], heuristic="mine")

    one, same, other = itertools.starmap(made, [("a", 5), ("b", 5), ("c", 50)])
    assert one.identity() == same.identity() != other.identity()
    (tmp_path / "c/util.py").unlink()
    thawed = pickle.loads(pickle.dumps(other))
    assert set(thawed.plugins[0].sources) == {"mine.py", "util.py", "lib/limits.py"}
    assert counters(solver.solve(TABLES, thawed)) == searched(heuristic="H1", l1=50)[0]
    assert solver.Config(plugins=[PluginFile(tmp_path / "a/mine.py")]).identity() is None


def test_a_hook_runs_wherever_it_was_defined_unless_it_is_redefined():
    cell = {"plugin": plugin, "state": plugin.array(1, 0)}
    hook = "@plugin.on_wipeout\ndef count(d): state[0] += {}"
    exec(hook.format(5), cell)
    exec(hook.format(1), cell)
    state = cell["state"]

    @plugin.on_wipeout
    def count_too(d):
        state[0] += 1

    @plugin.ordering
    def if_both_count(x):
        return smallest(x) if state[0] == 2 * x.search.wipeouts else 0.0

    assert searched(heuristic="AC", ordering=if_both_count) == searched(heuristic="AC")


@plugin.heuristic
def by_kind(c, kind: int = 0):
    return c.kind == kind and c.arity == 5


def test_a_plug_in_sees_global_constraints():
    builder = solver.NetworkBuilder()
    names = [builder.variable(f"x{i}", range(4)) for i in range(5)]
    builder.all_different(names)
    builder.sum(names, "le", 14)
    network = builder.build()
    weak, strong = (
        searched(network, heuristic=by_kind, parameters={"kind": kind})[0]
        for kind in (plugin.SUM, plugin.ALL_DIFFERENT)
    )
    assert (weak["nodes"] > 0, strong["nodes"]) == (True, 0)
    paper = {"plugins": EXAMPLES / "paper.py", "heuristic": "my_h124or"}
    assert searched(network, ordering=smallest, **paper) == searched(network, heuristic="H124or")
