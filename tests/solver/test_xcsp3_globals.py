"""Each form of XCSP3's constraints gives the count that its definition does."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver._formats import xcsp3_tuples
from solver._formats.xml_tree import Element
from solver._model.rules import STAR
from tests.solver.test_readers import count, load, xcsp3

FOUR = '<array id="x" size="[4]"> 0..2 </array>'
SQUARE = "(x[0],x[1])(x[2],x[3])"
ALL = "<list> x[] </list>"
HALVES = "<list> x[0..1] </list><list> x[2..3] </list>"


def tag(name, body="", **parts):
    return f"<{name}>{body}{''.join(f'<{part}> {text} </{part}>' for part, text in parts.items())}</{name}>"


FORMS = [
    (tag("extension", ALL, supports="(0,*,1,2) (1,1,*,*)"), lambda a, b, c, d: (a, c, d) == (0, 1, 2) or a == b == 1),
    (tag("extension", list="x[] x[0]", conflicts="(0,*,*,1,0)(1,*,*,*,2)"), lambda a, b, c, d: (a, d) != (0, 1)),
    (tag("allDifferent", HALVES + "<except>(0,0)</except>"), lambda *x: x[:2] != x[2:] or not any(x)),
    (tag("allEqual", ALL + "<except> 0 </except>"), lambda *x: len(set(x) - {0}) < 2),
    (tag("ordered", list="x[0..1]", lengths="add(x[2],x[3])", operator="le"), lambda a, b, c, d: a + c + d <= b),
    (tag("sum", ALL, coeffs="2x3 -1", condition="(in,2..4)"), lambda a, b, c, d: 2 <= 2 * (a + b + c) - d <= 4),
    (
        tag("sum", list="x[0..1]", coeffs="x[2..3]", condition="(notin,{0,2})"),
        lambda a, b, c, d: a * c + b * d not in (0, 2),
    ),
    (
        tag("group", tag("count", list="%...", values="%0", condition="(eq,%1)"), args="1 x[]"),
        lambda a, *x: x.count(1) == a,
    ),
    (tag("slide", ALL + tag("sum", list="%0 %1", condition="(gt,%2)")), lambda a, b, c, d: a + b > c and b + c > d),
    (tag("nValues", ALL + "<except> 0 </except>", condition="(eq,1)"), lambda *x: len(set(x) - {0}) == 1),
    (
        tag("cardinality", ALL + '<values closed="true"> 0 1 </values>', occurs="1..2 x[0]"),
        lambda *x: 2 not in x and x.count(0) in (1, 2) and x.count(1) == x[0],
    ),
    (tag("cardinality", ALL, values="0 1", occurs="1..2x2"), lambda *x: {x.count(0), x.count(1)} <= {1, 2}),
    (tag("minimum", list="x[1..3]", condition="(eq,x[0])"), lambda a, *x: min(x) == a),
    (tag("maximum", ALL, condition="(lt,2)"), lambda *x: max(x) < 2),
    (
        tag("element", '<list startIndex="1"> x[0..1] </list>', index="x[2]", value="x[3]"),
        lambda a, b, c, d: c and (a, b)[c - 1] == d,
    ),
    (
        tag("element", matrix="(0,1,2)(x[3],2,2)", index="x[0..1]", condition="(gt,x[2])"),
        lambda a, b, c, d: a < 2 and ((0, 1, 2), (d, 2, 2))[a][b] > c,
    ),
    (tag("element", list="x[1..3]", value="x[0]"), lambda a, *x: a in x),
    (tag("element", ALL, condition="(notin,0..1)"), lambda *x: 2 in x),
    (tag("lex", HALVES, operator="gt"), lambda *x: x[:2] > x[2:]),
    (tag("lex", matrix=SQUARE, operator="le"), lambda a, b, c, d: (a, b) <= (c, d) and (a, c) <= (b, d)),
    (tag("channel", "x[]"), lambda *x: all(x[j] == i for i, j in enumerate(x))),
    (tag("channel", HALVES), lambda *x: x in ((0, 1, 0, 1), (1, 0, 1, 0))),
    (tag("clause", "x[0..1] not(x[2]) not(x[3])"), lambda a, b, c, d: a or b or not c or not d),
    (
        tag("regular", ALL, transitions="(p,0,p)(p,1,q) (q,2,q)", start="p", final="q"),
        lambda *x: x.count(1) == 1 and list(x) == sorted(x),
    ),
    (tag("mdd", ALL, transitions="(r,0,a)(r,1,a)(a,2,b)(b,0,c)(c,1,t)"), lambda a, *x: a < 2 and x == (2, 0, 1)),
    (tag("noOverlap", origins="x[0..1]", lengths="x[2..3]"), lambda a, b, c, d: not c * d or a + c <= b or b + d <= a),
    (tag("noOverlap", origins=SQUARE, lengths="(1,2)(1,2)"), lambda a, b, c, d: a != c or abs(b - d) == 2),
    (tag("precedence", "x[]"), lambda *x: all(v <= max(x[:i], default=-1) + 1 for i, v in enumerate(x))),
    (
        tag("cumulative", origins="x[]", lengths="1x4", heights="1x4", condition="(le,2)"),
        lambda *x: max(map(x.count, x)) <= 2,
    ),
    (tag("circuit", list="x[0..2]", size="x[3]"), lambda *x: x in ((1, 0, 2, 2), (2, 1, 0, 2), (0, 2, 1, 2))),
    (
        tag(
            "knapsack",
            ALL + "<weights> 1x4 </weights><condition>(le,3)</condition>",
            profits="1 2 3 4",
            condition="(ge,8)",
        ),
        lambda a, b, c, d: a + b + c + d <= 3 and a + 2 * b + 3 * c + 4 * d >= 8,
    ),
    (tag("binPacking", ALL, sizes="1x4", condition="(le,2)"), lambda *x: max(map(x.count, x)) <= 2),
    (tag("binPacking", ALL, sizes="1x4", condition="(eq,2)"), lambda *x: set(map(x.count, x)) == {2}),
    (tag("binPacking", ALL, sizes="1x4", conditions="(ge,3) (in,0..1)"), lambda *x: x.count(0) >= 3 and max(x) <= 1),
    (tag("binPacking", ALL, sizes="1x4", loads="1 3"), lambda *x: sorted(x) == [0, 1, 1, 1]),
]


@pytest.mark.parametrize(("text", "holds"), FORMS, ids=[text[1 : text.index(">")] for text, _ in FORMS])
def test_a_form_counts_as_defined(tmp_path, text, holds):
    expected = sum(bool(holds(*values)) for values in product(range(3), repeat=4))
    assert count(load(tmp_path, xcsp3(text, FOUR))) == expected


def test_symbols_in_tables_and_globals(tmp_path):
    variables = '<array id="s" size="[3]" type="symbolic"> a b c </array>'
    text = tag("extension", list="s[]", supports="(a,*,b)(c,c,z)") + tag("element", list="s[]", value="c")
    assert count(load(tmp_path, xcsp3(text, variables))) == 1


def test_a_matrix_of_one_column(tmp_path):
    variables = '<array id="m" size="[2][1]"> 0 1 </array><var id="i"> 0 1 </var>'
    assert count(load(tmp_path, xcsp3(tag("element", matrix="m[][]", index="i 0", value="1"), variables))) == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tag("sum", ALL, coeffs="1 2", condition="(eq,1)"), "needs 4 in <coeffs>"),
        (tag("sum", ALL, condition="(is,1)"), "expected a condition"),
        (tag("sum", ALL, condition="(eq,y)"), "unknown variable 'y'"),
        (tag("element", ALL + '<index rank="first"> x[0] </index>', value="1"), 'rank="first"'),
        (tag("minimum", ALL, index="x[0]"), "with <index> is not supported"),
        (tag("lex", ALL + "<list> x[0] </list>", operator="le"), "lists of one length"),
        (tag("mdd", ALL, transitions="(a,0,t)(b,0,t)"), "one root"),
        (tag("mdd", ALL, transitions="(r,0,s)(r,1,t)"), "one terminal node"),
        *(
            (tag("extension", list="x[0..2]", supports=bad), "")
            for bad in ("(0,1,)", "(0,1,2-1)", "(0,1,*1)", "(0,1,-)")
        ),
    ],
)
def test_malformed_and_unsupported_forms_are_named(tmp_path, text, cause):
    with pytest.raises(solver.InputError, match=f"I.DAT:3: .*{cause}"):
        load(tmp_path, xcsp3(text, FOUR))


@given(st.lists(st.lists(st.just("*") | st.integers(1 - 2**62, 2**62 - 1), min_size=3, max_size=3), max_size=5))
def test_tuples_are_read_exactly(rows):
    element = Element("supports", {}, 1)
    element.text = "".join(f"({','.join(map(str, row))})" for row in rows)
    assert xcsp3_tuples.rows(element, 3, None).tolist() == [[STAR if v == "*" else v for v in row] for row in rows]
