"""`NetworkBuilder` beyond binary constraints, against each constraint's definition in Python."""

from itertools import product

import numpy as np
import pytest

import solver

VALUES = range(-1, 4)


@pytest.fixture
def builder():
    builder = solver.NetworkBuilder()
    for name in "wxyz":
        builder.variable(name, VALUES)
    return builder


@pytest.mark.parametrize(
    ("method", "arguments", "holds"),
    [
        ("require", ["eq(add(w,x),mul(y,z))"], lambda w, x, y, z: w + x == y * z),
        ("table", ["xyz", [(0, "*", 3), (None, 2, 3), (9, 0, 0)]], lambda w, x, y, z: z == 3 and (x == 0 or y == 2)),
        ("table", ["xyz", [(0, "*", 3), (1, 1, 1)], False], lambda w, x, y, z: (x, z) != (0, 3) and {x, y, z} != {1}),
        ("table", ["zyx", np.array([[0, 1, 2]])], lambda w, x, y, z: (x, y, z) == (2, 1, 0)),
        ("table", ["xy", [(1, None)]], lambda w, x, y, z: x == 1),
        ("table", ["x", [(1,), (2,)], False], lambda w, x, y, z: x not in (1, 2)),
        ("table", ["xyz", []], lambda *_: False),
        ("table", ["xyz", [], False], lambda *_: True),
        ("sum", ["wxyz", "<=", 2], lambda *values: sum(values) <= 2),
        ("sum", ["wxy", "eq", "z", np.array([2, -1, 3])], lambda w, x, y, z: 2 * w - x + 3 * y == z),
        ("sum", ["xyx", "!=", 1], lambda w, x, y, z: 2 * x + y != 1),
        ("sum", [[], "gt", "x"], lambda w, x, y, z: x < 0),
        ("element", [["w", 2, "x"], "y", "z"], lambda w, x, y, z: 0 <= y < 3 and [w, 2, x][y] == z),
        ("element", ["wxy", "y", 2], lambda w, x, y, z: 0 <= y < 3 and [w, x, y][y] == 2),
        ("element", ["wxy", 1, "z"], lambda w, x, y, z: x == z),
    ],
)
def test_constraints_of_any_arity(builder, method, arguments, holds):
    getattr(builder, method)(*arguments)
    outcome = solver.solve(builder.build(), count=True)
    assert outcome.solutions == sum(holds(*values) for values in product(VALUES, repeat=4))
    assert outcome.solution is None or holds(*outcome.solution.values())
    assert outcome.solution is None or list(outcome.solution) == list("wxyz")


def test_a_builder_can_go_on_after_building(builder):
    builder.all_different("xyz")
    builder.sum("xyz", "==", 3)
    first = builder.build()
    builder.require("lt(add(x,y),z)")
    assert [solver.solve(network, count=True).solutions for network in (first, builder.build())] == [60, 20]


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("require", ["eq(x,y,z,v)"], "unknown variable 'v'"),
        ("table", ["xyv", []], "unknown variable 'v'"),
        ("table", [[], []], "at least one variable"),
        ("table", ["xyz", [(1, 2)]], "tuples of 3 values"),
        ("table", ["xyz", [1, 2, 3]], "tuples of 3 values"),
        ("table", ["xyz", [(1, 2, 0.5)]], "must be integers"),
        ("table", ["xyz", [(1, 2, -(2**63))]], "62 bits"),
        ("sum", ["xyz", "about", 1], "unknown operator 'about'"),
        ("sum", ["xyz", "eq", 1.5], "must be integers"),
        ("sum", ["xyz", "eq", 1, [1, 2]], "cannot have 2 coefficients"),
        ("element", ["xy", "v", 1], "unknown variable 'v'"),
        ("element", [[], "x", 1], "at least one"),
    ],
)
def test_a_mistake_is_refused_at_the_call(builder, method, arguments, cause):
    with pytest.raises(solver.InputError, match=cause):
        getattr(builder, method)(*arguments)
