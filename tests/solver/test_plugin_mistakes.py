"""A mistake in a plug-in gives its file and line, in a few words."""

import math

import pytest

import solver
from solver import kernels, plugin
from tests.support.problems import near_threshold

NETWORK = near_threshold(30, 10, 6, 1).network()
HEAD = """import math, random, numpy as np
from solver import plugin
LIST, TABLE, ints, per_value = [1], np.arange(3), plugin.array(3, 0), plugin.per_value(0.0)
def helper(n): return 10 // n
@plugin.heuristic
def mine(c: plugin.Revision, n: int = 0) -> bool:
"""


def config(tmp_path, body, **parameters):
    (tmp_path / "mine.py").write_text(HEAD + "".join(f"    {line}\n" for line in body.split("; ")))
    return solver.Config(plugins=[tmp_path / "mine.py"], heuristic="mine", parameters=parameters)


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("a = 1; return c.sinse_wipeout < a", 8, "did you mean since_wipeout"),
        ("return (1", 7, "never closed"),
        ("return nothing", 7, "nothing is not defined"),
        ("return LIST[0] > 0", 7, "constants go in a tuple"),
        ("global LIST; LIST = 2", 8, "plugin.per_constraint()"),
        ("return random.random() < 0.5", 7, ".search.random"),
        ("return np.random.rand() < 0.5", 7, ".search.random"),
        ("print(n); return True", 7, "cannot print"),
        ("return mine(c, n)", 5, "calls itself"),
        ("a = [n, 2]; return a[0] > 0", 7, "cannot make a list"),
        ("return sum(a.value for a in c.variable.values) > 0", 7, "write a for loop"),
        ("c.weight = 2; return True", 7, "read-only"),
        ("ints[0] = 0.5; return True", 7, "holds int"),
        ("return per_value[c] > 0", 7, "indexed by a Value"),
        ("return c + 1 > 0", 7, "add(Revision, int)"),
        ("return helper(1, 2) > 0", 7, "too many positional"),
        ("return helper(c) > 0", 4, "floordiv"),
        ("if n: t = 7; return t == 7", 7, "t may be read before it is set"),
        ("return c.weight() > 1", 7, "no parentheses"),
        ("return c.variable != c.variable", 7, "compare their .index"),
        ("return math.comb(n, 2) > 1", 7, "math.comb cannot be used"),
        ("if n: return True", 5, "can return nothing"),
        ("return c.size_after / 2", 5, "must always return True or False"),
    ],
)
def test_one_that_is_found_beforehand(tmp_path, body, line, cause):
    with pytest.raises(solver.PluginError) as caught:
        solver.solve(NETWORK, config(tmp_path, body))
    message = str(caught.value)
    assert message.startswith(f"{tmp_path}/mine.py:{line}: "), message
    assert cause in message and "\n" not in message and len(message) < 500, message


FAULTY = (
    "if n == 1: ints[c.index] = 1; if n == 2: return ints[-1] > 0; if n == 3: return TABLE[c.index] > 5; "
    "if n == 4: return helper(n - 4) > 0; assert n != 5, 'five'; while n == 6: pass; "
    "if n == 8: return c.size_after ** -1 > 0; return (1, 2)[n] > 1"
)


@pytest.mark.parametrize(
    ("n", "line", "cause"),
    [
        (1, 7, "IndexError"),
        (2, 8, "IndexError"),
        (3, 9, "IndexError"),
        (4, 4, "ZeroDivisionError"),
        (5, 11, "AssertionError at node 0: five"),
        (6, 12, "it did not return"),
        (7, 14, "IndexError"),
        (8, 13, "ValueError"),
    ],
)
@pytest.mark.usefixtures("optimised")  # a loop counts as endless after 10^9 turns
def test_one_that_shows_in_the_search(tmp_path, n, line, cause):
    with pytest.raises(solver.PluginHungError if n == 6 else solver.PluginError, match=f"mine.py:{line}: {cause}"):
        solver.solve(NETWORK, config(tmp_path, FAULTY, n=n))


@pytest.mark.usefixtures("optimised")
def test_a_loop_with_no_way_out_and_a_key_that_is_no_number(tmp_path):
    with pytest.raises(solver.PluginHungError, match=r"mine.py:7"):
        solver.solve(NETWORK, config(tmp_path, "while True: pass"))
    key = plugin.ordering(not_a_number)
    with pytest.raises(solver.PluginError, match="returned nan"):
        solver.solve(NETWORK, solver.Config(heuristic="AC", ordering=key))


def not_a_number(x):
    return math.inf - math.inf * x.size


def test_a_check_in_another_process_says_the_same(tmp_path):
    with pytest.raises(solver.PluginError, match=r"mine.py:7: a Revision has no size"):
        kernels.check(config(tmp_path, "return c.size > 1"))


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("x = 1", {}, "no function in it is marked"),
        ("import no_such_module", {}, "mine.py:2: ModuleNotFoundError"),
        ("@plugin.heuristic\ndef H1(c): ...", {}, "mine.py:2: H1 is the name of a built-in"),
        ("@plugin.heuristic\ndef f(c, bound): ...", {}, "bound needs a default"),
        ("@plugin.ordering\ndef f(c: plugin.Revision): ...", {}, "is given a Variable, not a Revision"),
        ("@plugin.heuristic\ndef recent(c): ...", {"heuristic": "recnt"}, "did you mean recent"),
        ("@plugin.heuristic\ndef f(c, a=1): ...", {"heuristic": "f", "parameters": {"b": 1}}, "they have f.a"),
        ("@plugin.heuristic\ndef f(c, a=1): ...", {"heuristic": "f", "parameters": {"a": 0.5}}, "a whole number"),
    ],
)
def test_one_in_the_declarations(tmp_path, text, settings, cause):
    (tmp_path / "mine.py").write_text("from solver import plugin\n" + text)
    with pytest.raises(solver.InputError, match=cause):
        solver.Config(plugins=[tmp_path / "mine.py"], **settings)
