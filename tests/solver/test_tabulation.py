"""The short cuts that large tables take."""

import numpy as np
import pytest

from solver._flatten import tabulate as _tabulate
from solver._flatten.differences import depends_on_difference
from solver._model.expressions import parse
from solver._model.rules import Formula
from solver._network.network import Relation

OF_THE_DIFFERENCE = [
    "gt(dist(x,y),30)",
    "or(le(add(x,17),y),le(add(y,40),x))",
    "eq(mod(sub(y,x),7),2)",
    "lt(add(mul(3,x),mul(y,-3),5),abs(add(neg(x),y)))",
    "ge(max(x,add(y,9)),add(min(x,y),20))",
    "in(div(100,sub(x,y)),set(1,-2,50))",
    "if(lt(x,y),ne(x,sub(y,5)),0)",
    "eq(1,1)",
]
OTHERS = [
    "le(add(x,y),90)",
    "lt(mul(2,x),y)",
    "lt(mul(x,y),x)",
    "lt(mul(sub(x,y),x),9)",
    "le(abs(x),abs(y))",
    "lt(max(x,50),y)",
    "eq(mod(x,7),mod(y,7))",
    "eq(x,y,3)",
    "or(lt(x,y),x)",
    "lt(neg(x),y)",
    "in(x,set(1,2))",
]
DOMAINS = {
    "whole": (np.arange(-20, 110), np.arange(5, 105)),
    "holes": (np.arange(-20, 300, 3), np.delete(np.arange(150), [1, 64, 65, 148])),
    "far": (2**61 + np.arange(100), 2**61 + np.arange(-30, 100)),
}


@pytest.mark.parametrize("domains", DOMAINS)
@pytest.mark.parametrize("text", OF_THE_DIFFERENCE + OTHERS)
def test_a_formula_of_the_difference_gives_the_table_of_all_pairs(monkeypatch, text, domains):
    monkeypatch.setattr(_tabulate, "_CELLS_AT_ONCE", 5000)
    rule, (xs, ys) = Formula(parse(text)), DOMAINS[domains]
    assert depends_on_difference(rule.expression) == (text in OF_THE_DIFFERENCE)
    assert (_tabulate._by_difference(rule, xs, ys) is not None) == (text in OF_THE_DIFFERENCE)
    tabulated = Relation(_tabulate.packed_matrix(rule, xs, ys), len(ys))
    assert np.array_equal(tabulated.matrix(), _tabulate._matrix(rule, xs, ys))


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (7, 9), (64, 64), (65, 64), (1, 5000), (5000, 1), (1030, 515)])
def test_transposing(shape):
    matrix = np.random.default_rng(0).random(shape) < 0.5
    found = Relation(np.packbits(matrix, axis=1, bitorder="little"), shape[1]).transposed()
    assert found.columns == shape[0]
    assert np.array_equal(found.rows, np.packbits(matrix.T, axis=1, bitorder="little"))
