"""XCSP 2.1 beyond binary constraints, against each constraint's definition in Python."""

from itertools import product

import pytest

import solver

VALUES = range(4)


def load(tmp_path, reference, parameters, scope="A B C D"):
    variables = "".join(f'<variable name="{name}" domain="N"/>' for name in "ABCD")
    (tmp_path / "i.xml").write_text(
        f'<instance><domains><domain name="N">0..3</domain></domains><variables>{variables}</variables>'
        '<relations><relation name="S" semantics="supports">0 1 2 0|1 1 3 2|3 2 1 3|9 0 0 0</relation>'
        '<relation name="F" semantics="conflicts">0 1 2|1 1 3</relation></relations>'
        '<predicates><predicate name="P"><parameters>int W int X int Y int Z</parameters>'
        "<expression><functional>eq(add(W,X),mul(Y,Z))</functional></expression></predicate></predicates>\n"
        f'<constraints><constraint name="c" scope="{scope}" reference="{reference}">'
        f"<parameters>{parameters}</parameters></constraint></constraints></instance>"
    )
    return solver.load(tmp_path / "i.xml")


def assert_means(network, holds):
    outcome = solver.solve(network, count=True)
    assert outcome.solutions == sum(bool(holds(*values)) for values in product(VALUES, repeat=4))
    assert list(outcome.solution) == list("ABCD")
    assert holds(*outcome.solution.values())


def fits(limit, *tasks):
    return all(sum(height for start, end, height in tasks if start <= time < end) <= limit for time in range(-4, 9))


GLOBALS = [
    ("weightedSum", "[{1 A}{2 B} { -3 C }]<gt/>2", lambda a, b, c, d: a + 2 * b - 3 * c > 2),
    ("weightedSum", "[{/var A /coef 2} {/coef 1 /var B} {1 A}] <eq/> D", lambda a, b, c, d: 3 * a + b == d),
    ("element", "A [B 2 C] D", lambda a, b, c, d: a > 0 and [b, 2, c][a - 1] == d),
    (
        "cumulative",
        "[{A 2 <nil/> 1} {<nil/> 2 B 2} {C 1 D 2}] 3",
        lambda a, b, c, d: c + 1 == d and fits(3, (a, a + 2, 1), (b - 2, b, 2), (c, d, 2)),
    ),
    (
        "cumulative",
        "[{A <nil/> 3 2} {/origin B /duration 2 /height C}] D",
        lambda a, b, c, d: fits(d, (a, 3, 2), (b, b + 2, c)),
    ),
    ("disjunctive", "[{A 2} {B C} {D 1}]", lambda a, b, c, d: fits(1, (a, a + 2, 1), (b, b + c, 1), (d, d + 1, 1))),
    ("among", "A [B C D] [1 3]", lambda a, *rest: a == sum(value in (1, 3) for value in rest)),
    ("atleast", "2 [A B C D] 1", lambda *values: values.count(1) >= 2),
    ("atmost", "1 [A B C D] 2", lambda *values: values.count(2) <= 1),
    ("exactly", "1 [A B C D] 2", lambda *values: values.count(2) == 1),
    ("count", "2 [A B C] <lt/> D", lambda a, b, c, d: [a, b, c].count(2) < d),
    ("nvalue", "A [B C D]", lambda a, *rest: a == len(set(rest))),
    ("global_cardinality", "[A B C] [{1 D} {2 1}]", lambda *v: (v[:3].count(1), v[:3].count(2)) == (v[3], 1)),
    ("minimum", "A [B C 2]", lambda a, b, c, d: a == min(b, c, 2)),
    ("maximum", "1 [B C D]", lambda a, *rest: max(rest) == 1),
    ("lex_less", "[A B] [C 1]", lambda a, b, c, d: (a, b) < (c, 1)),
    ("lex_lesseq", "[A B] [C 1]", lambda a, b, c, d: (a, b) <= (c, 1)),
    ("lex_greater", "[A B] [C 1]", lambda a, b, c, d: (a, b) > (c, 1)),
    ("lex_greatereq", "[A B] [C 1]", lambda a, b, c, d: (a, b) >= (c, 1)),
    ("all_equal", "[A B C]", lambda a, b, c, d: a == b == c),
    ("not_all_equal", "[A B C]", lambda a, b, c, d: not a == b == c),
    ("alldifferent_except_0", "[A B C D]", lambda *values: all(values.count(value) < 2 for value in (1, 2, 3))),
]


@pytest.mark.parametrize(("name", "parameters", "holds"), GLOBALS, ids=[name for name, *_ in GLOBALS])
def test_globals(tmp_path, name, parameters, holds):
    assert_means(load(tmp_path, f"global:{name}", parameters), holds)


def test_relations_and_predicates_of_any_arity(tmp_path):
    assert_means(load(tmp_path, "S", ""), lambda *values: values in [(0, 1, 2, 0), (1, 1, 3, 2), (3, 2, 1, 3)])
    assert_means(load(tmp_path, "S", "", "A B C A"), lambda *values: values[:3] in [(0, 1, 2), (3, 2, 1)])
    assert_means(load(tmp_path, "F", "", "D B A"), lambda a, b, c, d: (d, b, a) not in [(0, 1, 2), (1, 1, 3)])
    assert_means(load(tmp_path, "P", "D C 2 A"), lambda a, b, c, d: d + c == 2 * a)


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("cycle", "1 [{1 A}]", " is not supported"),
        ("weightedSum", "[{1 A} {1 E}] <eq/> 1", ": unknown variable 'E'"),
        ("weightedSum", "[{1 A}] 1", ": expected an operator"),
        ("weightedSum", "[{1 A 2}] <eq/> 1", ": expected {coef var}"),
        ("weightedSum", "[{/coef 1 /variable A}] <eq/> 1", ": expected {coef var}"),
        ("weightedSum", "[A B] <eq/> 1", ": expected a list of"),
        ("weightedSum", "[{1 A]} <eq/> 1", ": misplaced ']'"),
        ("element", "A [B C", ": ']' is missing"),
        ("element", "A [B C]", ": too few"),
        ("element", "A [B C] D 1", ": too many"),
        ("element", "A B C", ": expected a list"),
        ("element", "[A] [B] C", ": expected a variable or an integer"),
        ("cumulative", "[{A <nil/> <nil/> 1}] 1", ": a task needs two"),
        ("lex_less", "[A B] [C]", ": the lists have 2 and 1"),
    ],
)
def test_refusals_name_the_constraint_and_the_cause(tmp_path, name, parameters, cause):
    with pytest.raises(solver.InputError) as refusal:
        load(tmp_path, f"global:{name}", parameters)
    assert f"i.xml:2: constraint c: global:{name}{cause}" in str(refusal.value)
    assert isinstance(refusal.value, solver.UnsupportedError) == (name == "cycle")
