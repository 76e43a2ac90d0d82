"""Small suites on which release 0.1.0 gave a wrong verdict."""

import shutil

import pytest

import analysis
from tests.support.commands import ROOT, in_process, suite
from tests.support.peers import campaign


def needs(program):
    return [pytest.mark.slow, pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")]


@pytest.fixture
def cases(tmp_path):
    shutil.copytree(ROOT / "tests/data/verdicts", tmp_path, dirs_exist_ok=True)
    return tmp_path


ERROR = ("ERROR", None, None, False)
# For each solver: its status, its objective, whether that was checked, and whether it counts as solved.
CASES = [
    ("anytime_no_s", 0, {"honest": ("OPTIMUM", "3", True, True), "broken": ERROR, "control": ERROR}),
    ("anytime_unknown", 0, {"honest": ("SAT", "5", True, False)}),
    ("no_o_line", 1, {"right": ("OPTIMUM", "3", True, True), "wrong": ("OPTIMUM", "5", True, False)}),
    ("direction_on_sat", 0, {"one": ("SAT", None, True, True), "idle": ("TIMEOUT", None, None, False)}),
    (
        "huge_optima",
        1,
        {"right": ("OPTIMUM", "9007199254740992", True, True), "wrong": ("OPTIMUM", "9007199254740993", True, False)},
    ),
    ("near_zero", 0, {"exact": ("OPTIMUM", "0", False, True), "floating": ("OPTIMUM", None, False, True)}),
    ("lp_direction", 0, {"good": ("OPTIMUM", "20", False, True), "poor": ("SAT", "10", False, False)}),
    ("cop_infeasible", 0, {"honest": ("SAT", "20", True, False), "broken": ERROR}),
    ("opb_infeasible", 0, {"honest": ("SAT", "-1", True, False), "broken": ERROR}),
    (
        "cost_after_model",
        0,
        {"honest": ("OPTIMUM", "3", True, True), **dict.fromkeys(("liar", "liar_s_last", "control"), ERROR)},
    ),
    ("late_error", 0, {"early": ERROR, "late": ERROR}),
    ("maxsat_on_cnf", 1, {"right": ("OPTIMUM", "1", True, True), "poor": ("OPTIMUM", "2", True, False)}),
    ("old_line_ends", 0, {"wrong": ERROR}),
    pytest.param("named_s", 0, {"gecode": ("SAT", None, False, True)}, marks=needs("fzn-gecode")),
    pytest.param("minizinc_data", 0, {"gecode": ("OPTIMUM", "332", False, True)}, marks=needs("minizinc")),
    pytest.param(
        "manners",
        0,
        {"awkward(habit=rewrites_input)": ERROR}
        | {
            f"awkward(habit={habit})": ("SAT", None, True, True)
            for habit in ("removes_input", "ends_its_group", "long_log", "many_statistics")
        },
        marks=pytest.mark.slow,
    ),
]
BEST_BOUNDS = {"anytime_no_s": {"honest"}, "anytime_unknown": {"honest"}, "near_zero": {"exact", "floating"}}
BEST_BOUNDS |= {"lp_direction": {"good"}, "huge_optima": {"right"}, "cop_infeasible": {"honest"}}
SAID = {
    "huge_optima": "OPTIMUM 9,007,199,254,740,992 by right, but OPTIMUM 9,007,199,254,740,993 by wrong",
    "late_error": "early, late: 2 runs on less ended as ERROR: it gave up with =====ERROR=====",
    "opb_infeasible": "constraint 1 is broken",
    "old_line_ends": "clause 1 has no true literal",
    "cop_infeasible": "(AllDifferent) is broken by x[0] = 4",
}


@pytest.mark.parametrize(
    ("name", "exit_code", "expected"), CASES, ids=lambda value: value if type(value) is str else ""
)
def test_a_case(cases, name, exit_code, expected):
    results, _ = campaign(cases / f"{name}.toml")
    found = results["config", "status", "exact_objective", "checked", "solved"].rows()
    assert {config: tuple(rest) for config, *rest in found} == expected
    assert SAID.get(name, "") in in_process("summarize", "results", cwd=cases, expect=exit_code).stdout
    if name in BEST_BOUNDS:
        assert set(analysis.ranking(results).data.filter(best_bounds=1)["config"][1:]) == BEST_BOUNDS[name]
    if name == "minizinc_data":
        assert results["direction"].item() == "maximise"


@pytest.mark.parametrize("name", [pytest.param("fzn_objective", marks=needs("fzn-gecode"))])
def test_flatzincs_objective_is_read_from_its_variable(cases, name):
    results, _ = campaign(cases / f"{name}.toml")
    assert results["objective"].to_list() == [13, 6, 7, 7]
    assert [kind for kind, _ in analysis.problems(results)].count("contradiction") == 2


@pytest.mark.parametrize(
    ("file", "settings"),
    [
        pytest.param("ranks.xml", "published_xcsp3 = false", marks=needs("java")),
        pytest.param("ace_min.xml", "", marks=needs("java")),
    ],
)
def test_ace_is_right(cases, file, settings):
    results, _ = campaign(suite(cases, f'[solver.ACE]\n{settings}\n[[instances]]\npath = "{file}"\n'))
    assert results["status", "checked"].rows() == [("SAT", True)]
