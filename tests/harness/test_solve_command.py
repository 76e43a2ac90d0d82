import json

import pytest

from tests.support.commands import COUNTERS, harness


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "g.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    return "g.col"


def test_competition_lines(tmp_path, graph):
    lines = harness("solve", graph, "--colors", 3, cwd=tmp_path).stdout.splitlines()
    assert lines[:3] == [
        "s SATISFIABLE",
        'v <instantiation type="solution"> <list> x1 x2 x3 </list> <values> 0 1 2 </values> </instantiation>',
        "d NODES 3",
    ]
    assert harness("solve", graph, "--colors", 2, cwd=tmp_path).stdout.startswith("s UNSATISFIABLE\nd ")


def test_json(tmp_path, graph):
    answer = json.loads(
        harness("solve", graph, "--colors", 3, "--count", "--json", "--heuristic", "h12∧", cwd=tmp_path).stdout
    )
    assert list(answer) == ["status", *COUNTERS, "cpu_s", "solution", "solutions"]
    assert (answer["status"], answer["solutions"], answer["solution"]) == ("SAT", 6, {"x1": 0, "x2": 1, "x3": 2})


def test_timeout(tmp_path):
    (tmp_path / "k.col").write_text(
        "p edge 20 190\n" + "".join(f"e {u} {v}\n" for u in range(1, 21) for v in range(1, u))
    )
    assert harness("solve", "k.col", "--colors", 19, "--timeout", 0.05, cwd=tmp_path).stdout.startswith("s UNKNOWN\n")


def test_unsupported(tmp_path):
    (tmp_path / "i.xml").write_text(
        '<instance><variables><var id="x"> 0 1 </var></variables><constraints/>\n'
        "<objectives><minimize> x </minimize></objectives></instance>"
    )
    done = harness("solve", "i.xml", cwd=tmp_path, expect=2)
    assert done.stdout == "s UNSUPPORTED\n"
    assert done.stderr.startswith("error: i.xml:")
    assert "optimisation" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["none.xml"], "none.xml: No such file"),
        (["g.col"], "g.col:1: a graph needs"),
        (["."], "Is a directory"),
        (["g.col", "--colors=3", "--timeout=0"], "timeout must be"),
    ],
)
def test_bad_input(tmp_path, graph, arguments, cause):
    assert cause in harness("solve", *arguments, cwd=tmp_path, expect=2).stderr
