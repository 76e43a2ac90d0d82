"""The checker on stated constraints: examples worked by hand, and batches."""

import numpy as np
import pytest

from solver._check.definitions import Judge
from solver._check.solutions import check
from solver._check.tables import Listing
from solver._errors import WrongSolutionError
from solver._model import constraints as s
from solver._model.domain import Domain
from solver._model.rules import STAR
from tests.support.models import Model

XYZ = ["x", "y", "z"]
IS_Z, IS_TWO = s.Condition("eq", "z"), s.Condition("eq", 2)
AUTOMATON = [("a", 0, "a"), ("a", 1, "a"), ("a", 1, "b"), ("b", 0, "c")]

# A constraint, values of x, y and z that satisfy it, and values that do not.
EXAMPLES = [
    (s.Intension(("ne", ("div", "x", "y"), "z")), "421", "422 401"),
    (s.Extension(XYZ, np.array([[0, STAR, 1], [2, 2, 2]]), True), "051 222", "050 221"),
    (s.Extension(XYZ, np.array([[0, STAR, 1]]), False), "050", "051"),
    (s.AllDifferent(XYZ, [0]), "123 001", "101"),
    (s.DifferentLists([["x", "y"], ["y", "z"]], [[0, 0]]), "112 000", "111"),
    (s.AllEqual(XYZ, [0]), "111 101 000", "102"),
    (s.Sum(["x", "y"], [2, "y"], IS_Z), "126", "124"),
    (s.Sum(XYZ, [1, 1, 1], s.Condition("notin", range(2, 4))), "100 211", "110 111"),
    (s.Count(["x", "y"], [1, "z"], IS_TWO), "133 111", "132"),
    (s.NValues(XYZ, IS_TWO, [0]), "120 121", "110 123"),
    (s.Cardinality(XYZ, [1, 2], [range(1, 3), 1], True), "112", "102 122 111"),
    (s.Extremum(["x", "y"], True, IS_Z), "133", "131"),
    (s.Extremum(["x", "y"], False, IS_Z), "131", "133"),
    (s.Element([4, 5, 6, 7, 8, 9], ["x", "y"], [1, 0], [2, 3], IS_Z), "126 207", "137 007 205"),
    (s.Lex([["x", "y"], ["y", "z"]], "lt"), "120 112", "111 219"),
    (s.Channel(XYZ, XYZ), "012 102", "120 013"),
    (s.Channel(["x"], ["y", "z"], (5, 1)), "150 155 205", "105 055"),
    (s.ChannelValue(["x", "y"], "z", 1), "101 012", "111 000 102"),
    (s.Clause(["x"], ["y", "z"]), "211 001", "012"),
    (s.Regular(XYZ, AUTOMATON, "a", frozenset("c")), "010 110", "100 011 210"),
    (s.NoOverlap([["x"], ["y"]], [[2], ["z"]]), "021 101 010", "011 102"),
    (s.NoOverlap([["x"], ["y"]], [[2], ["z"]], False), "000 020", "010"),
    (s.Precedence(XYZ, [1, 2]), "012 000 110", "021 002"),
    (s.Precedence(XYZ, [1, 2], True), "102", "110"),
    (s.Cumulative(["x", "y"], [2, 1], [2, 1], s.Condition("le", "z")), "022 013", "012 051"),
    (s.Precedence(XYZ, Domain([(1, 2), (4, 2**60)])), "124 011 000", "125 213 142"),
    (s.Precedence(XYZ, Domain([(1, 2)]), True), "102", "110"),
    (s.Ordered(XYZ, [1, "x"], "le"), "123 011", "122 113"),
    (s.BinPacking(XYZ, [2, 1, 1], s.Condition("le", 2)), "011 789", "001 010"),
    (s.BinLoads(["x", "y"], [2, 1], "eq", [1, "z"]), "102", "101 003 202"),
    (s.Circuit(XYZ), "120 102", "012 121 123 112"),
    (s.Circuit(XYZ, 1, 3), "231", "213"),
    (s.Circuit(["x", "y", "z", 2]), "013 301", "103"),
]


@pytest.mark.parametrize(("constraint", "good", "bad"), EXAMPLES, ids=[type(row[0]).__name__ for row in EXAMPLES])
def test_a_definition(constraint, good, bad):
    tried = [*good.split(), *bad.split()]
    accepted = [row for row in tried if Judge().holds(constraint, dict(zip(XYZ, map(int, row), strict=True)))]
    assert accepted == good.split()


def test_a_table_answers_alike_before_and_after_it_is_indexed():
    listing = Listing(np.array([[1, 0], [STAR, 5], [-1, 256]]))
    for _ in range(20):
        rows = [1, 0], [-1, 256], [2**70, 5], [0, 1], [2**70, 0]
        assert [row in listing for row in rows] == [True, True, True, False, False]


@pytest.mark.parametrize("copies", [0, 1, 50])
def test_one_wrong_row_is_found_and_auxiliary_columns_are_ignored(copies):
    model = Model({name: range(4) for name in XYZ}, [s.Sum(["x", "y"], [1, 1], IS_Z)]).model()
    good = [[1, 2, 3, 99], [0, 1, 1, -7]] * copies
    check(model, np.array([[1, 1, 2, 99], *good]))
    with pytest.raises(WrongSolutionError, match=r"\(Sum\) is broken by x = 1, y = 2, z = 2"):
        check(model, np.array([*good, [1, 2, 2, 99], *good]))
