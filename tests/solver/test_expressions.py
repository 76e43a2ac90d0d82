"""The two evaluators, numpy's for tables and Python's for checking, against stated values and against each other."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver._check.solutions import holds
from solver._flatten.tabulate import packed_matrix
from solver._model import expressions
from solver._model.rules import Formula
from solver._network.network import Relation


def both(expression, xs, ys):
    rule = Formula(expression)
    tabulated = Relation(packed_matrix(rule, np.array(xs), np.array(ys)), len(ys)).matrix().tolist()
    assert tabulated == [[holds(rule, a, b) for b in ys] for a in xs]
    return tabulated


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("eq(div(-7,2),div(7,-2),-3)", True),
        ("and(eq(mod(-7,2),-1),eq(mod(7,-2),1))", True),
        ("ne(1,2,1)", False),
        ("iff(0,0,0)", True),
        ("iff(0,0,1)", False),
        ("xor(1,1,1)", True),
        ("xor(1,0,1)", False),
        ("if(1,1,div(1,0))", True),
        ("or(1,div(1,0))", False),
        ("not(eq(mod(1,0),5))", False),
        ("eq(pow(2,-1),0)", True),
        ("eq(pow(-1,-3),-1)", True),
        ("gt(mul(4294967296,4294967296),0)", True),
        ("eq(div(pow(2,70),pow(2,69)),2)", True),
        ("eq(add(lt(1,2),lt(2,3)),2)", True),
        ("notin(2,set())", True),
        ("imp(0,0)", True),
        ("eq(dist(-2,3),sqr(2),5)", False),
    ],
)
def test_stated_values(text, truth):
    assert both(expressions.parse(text), [0], [0]) == [[truth]]


def calls(operands):
    def call(name):
        least, most = expressions.ARITY[name]
        members = st.lists(operands, max_size=3).map(lambda listed: ("set", *listed))
        rest = (
            st.tuples(operands, members)
            if name.endswith("in") and name != "min"
            else st.lists(operands, min_size=least, max_size=min(most, 3))
        )
        return rest.map(lambda listed: (name, *listed))

    return st.sampled_from(sorted(expressions.ARITY.keys() - {"set"})).flatmap(call)


trees = st.recursive(st.sampled_from(["x", "y", "x", "y", -2, 0, 1, 3, 2**61]), calls, max_leaves=8)


@settings(max_examples=500)
@given(trees, trees)
def test_the_evaluators_agree(left, right):
    assert expressions.parse(expressions.unparse(left)) == left
    try:
        both(("le", left, right), [-3, -1, 0, 2], [-2, 0, 1, 5])
    except solver.UnsupportedError as error:
        assert "overflow" in str(error)
