"""ACE, Choco and cosoco read our rewrite right, also of the forms that they fail on as stated."""

import pytest

from harness._peers.stream import plain
from solver._api.models import written
from solver._model import constraints as s
from solver._model.expressions import parse
from tests.harness.test_non_binary import answer_of
from tests.support.models import Model
from tests.support.peers import is_solution

pytestmark = pytest.mark.slow

# Each is satisfiable over -1 to 3, and has variables of its own.
FORMS = [
    lambda x, y, z: s.Element([3, 1, 2], [x], [1], [3], s.Condition("eq", 2)),
    lambda x, y, z: s.Element([y, 2, z], [x], [1], [3], s.Condition("eq", z)),
    lambda x, y, z: s.NoOverlap([[x], [y], [0]], [[0], [z], [9]]),
    lambda x, y, z: s.AllDifferent([x, y, 0, z]),
    lambda x, y, z: s.Count([x, y, z], [1], s.Condition("ne", 0)),
    lambda x, y, z: s.Cumulative([x, y, z], [2, ("add", z, 2), 0], [("add", z, 2), 2, 1], s.Condition("le", 2)),
    lambda x, y, z: s.Circuit([x, y, z], 1),
    lambda x, y, z: s.Channel([x, y, z], [x, y, z], (1, 1)),
    *(
        lambda x, y, z, text=text: s.Intension(parse(text.format(x=x, y=y, z=z)))
        for text in (
            "eq(div({x},{y}),{z})",
            "eq(mod({x},{y}),1)",
            "eq(pow({x},{y}),8)",
            "eq(mul({x},{y}),-3)",
            "or(eq(1,0),and(ne(2,3),lt({x},{y})))",
            "gt(mul({x},9999999999),{y})",
            "iff(gt({x},0),lt({y},0),gt({z},2))",
            "ne({x},{y},{z})",
        )
    ),
]


@pytest.mark.parametrize("name", ["ACE", "Choco", "cosoco"])
def test_awkward_forms(tmp_path, name):
    scopes = [[f"{letter}{number}" for letter in "xyz"] for number in range(len(FORMS))]
    domains = {variable: range(-1, 4) for scope in scopes for variable in scope}
    model = Model(domains, [form(*scope) for form, scope in zip(FORMS, scopes, strict=True)]).model()
    text, names = written(model)
    answer = plain(answer_of(name, text, tmp_path))
    assert "s SATISFIABLE" in answer, answer
    assert is_solution(model, answer, names)
