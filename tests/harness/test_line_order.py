"""No order of a solver's lines, and no way of ending, lets a wrong solution or bound stand."""

import json
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.peers import verdict_on

# One problem in each format: at least one of x1 and x2, and x3 only with x2.
FILES = {
    "a.wcnf": "h 1 2 0\nh -3 2 0\n2 -1 0\n3 -2 0\n4 3 0\n",
    "a.opb": "min: +2 x1 +3 x2 +4 ~x3 ;\n+1 x1 +1 x2 >= 1 ;\n+1 x2 -1 x3 >= 0 ;\n",
    "a.xml": '<instance><variables><array id="x" size="[3]"> 0 1 </array></variables><constraints>'
    "<intension> ge(add(x[0],x[1]),1) </intension><intension> le(x[2],x[1]) </intension></constraints><objectives>"
    "<maximize> neg(add(mul(2,x[0]),mul(3,x[1]),mul(4,sub(1,x[2])))) </maximize></objectives></instance>",
}
SPELLINGS = {
    "bits": ("a.wcnf", lambda x: "".join(map(str, x))),
    "literals": ("a.wcnf", lambda x: " ".join(str(i if a else -i) for i, a in enumerate(x, 1)) + " 0"),
    "opb": ("a.opb", lambda x: " ".join(f"{'' if a else '-'}x{i}" for i, a in enumerate(x, 1))),
    "values": ("a.xml", lambda x: " ".join(map(str, x))),
    "xcsp3": ("a.xml", lambda x: "<instantiation><list>x[]</list><values>{} {} {}</values></instantiation>".format(*x)),
}
ANSWERS = ["s SATISFIABLE", "s OPTIMUM FOUND", "s UNKNOWN", "s UNSATISFIABLE", "c a remark"]
ENDINGS = [(0, None), (30, None), (0, "TIMEOUT"), (143, "TIMEOUT"), (-15, "TIMEOUT"), (-9, "MEMOUT"), (-11, None)]


def cost(x):
    return 2 * x[0] + 3 * x[1] + 4 * (1 - x[2]) if (x[0] or x[1]) and x[2] <= x[1] else None


@pytest.mark.parametrize("spelling", SPELLINGS)
@settings(max_examples=120)
@given(
    solutions=st.lists(st.sampled_from(list(product((0, 1), repeat=3))), min_size=1, max_size=3),
    claims=st.lists(st.integers(2, 9), max_size=3),
    answer=st.sampled_from(ANSWERS),
    ending=st.sampled_from(ENDINGS),
    data=st.data(),
)
def test_only_what_a_right_solution_shows_stands(tmp_path, spelling, solutions, claims, answer, ending, data):
    name, spelled = SPELLINGS[spelling]
    sign = -1 if name == "a.xml" else 1
    (tmp_path / name).write_text(FILES[name])
    lines = [answer, *(f"v {spelled(x)}" for x in solutions), *(f"o {sign * claim}" for claim in claims)]
    rows = [
        verdict_on(tmp_path / name, "\n".join(order) + "\n", *ending)
        for order in (lines, data.draw(st.permutations(lines)))
    ]
    assert len({(row["status"], row["objective"], row["checked"]) for row in rows}) == 1
    row, costs = rows[1], list(map(cost, solutions))
    if None in costs or answer == "s UNSATISFIABLE":
        assert (row["status"], row["objective"]) == ("ERROR", None)
    elif row["status"] == "ERROR":
        assert row["objective"] is None
        assert min(claims) != min(costs)
    else:
        assert (row["exact_objective"], row["checked"]) == (str(sign * min(costs)), True)
        assert min(sign * value for _, value in json.loads(row["bounds"])) == min(costs)
