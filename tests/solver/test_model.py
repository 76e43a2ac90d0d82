"""Reading, checking and describing a model, none of which enumerates a domain."""

from contextlib import suppress
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver._api.flattening import flatten
from solver._api.models import check, cost_of, describe_model, read, written
from solver._check.terms import value_of
from solver._flatten import effort
from solver._model.bounds import bounds, may_be_undefined
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver.instances import WrongSolutionError, describe
from tests.solver.test_flattening import NAMES, draw_term, solutions
from tests.solver.test_readers import xcsp3
from tests.solver.test_xcsp3_globals import FORMS, FOUR
from tests.support.models import ALL_KINDS, named_model

WIDE = FOUR.replace("0..2", f"0..{2**40}")
small = st.integers(-9, 9)


@pytest.fixture
def file(tmp_path):
    def write(constraints, variables=FOUR, objective=""):
        text = xcsp3(constraints, variables)
        if objective:
            text = text.replace('CSP">', 'COP">').replace(
                "</instance>", f"\n<objectives>{objective}</objectives></instance>"
            )
        (tmp_path / "i.xml").write_text(text)
        return tmp_path / "i.xml"

    return write


def accepts(model, values):
    with suppress(WrongSolutionError):
        check(model, np.array([values]))
        return True
    return False


@given(st.lists(st.tuples(small, small), max_size=5))
def test_a_domain_is_the_union_of_its_intervals(intervals):
    values, domain = sorted({a for low, high in intervals for a in range(low, high + 1)}), Domain(intervals)
    tried = np.arange(-11, 12)
    assert list(domain) == domain.enumerated().tolist() == tried[domain.holds(tried)].tolist() == values
    assert ([a for a in tried if a in domain], domain.size) == (values, len(values))


@given(st.randoms(use_true_random=True))
def test_bounds_hold_every_value_of_a_term(chance):
    domains = {name: Domain.of(chance.sample(range(-3, 4), 2)) for name in NAMES}
    for term in (draw_term(chance, 3) for _ in range(10)):
        for values in product(*domains.values()):
            try:
                low, high = bounds(term, domains.get)
                assert low <= value_of(term, dict(zip(NAMES, values, strict=True))) <= high, term
            except ZeroDivisionError:
                assert may_be_undefined(term, domains.get), term
            except solver.UnsupportedError:
                break


@pytest.mark.parametrize(("text", "holds"), FORMS, ids=[text[1 : text.index(">")] for text, _ in FORMS])
def test_a_form_is_read_checked_written_and_solved_whatever_the_width_of_its_domains(file, text, holds):
    model = read(file(text, WIDE))
    for values in product(range(3), repeat=4):
        assert accepts(model, values) == bool(holds(*values)), values
    assert len(written(model).text) < 3000
    is_satisfiable = any(holds(*values) for values in product(range(3), repeat=4))
    if is_satisfiable and "62 bits" not in describe_model(model).get(
        "not_flattened", ""
    ):  # as a product of two such values needs
        assert solver.solve(flatten(model), solver.Config.preset("best"), timeout=10).status == "SAT"


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_flattening_and_writing_keep_the_solutions(tmp_path, kind):
    for seed in range(12):
        drawn = named_model(kind, seed)
        expected = sorted(tuple(at.values()) for at in drawn.solutions())
        assert solutions(flatten(drawn.model())) == expected, drawn
        (tmp_path / "i.xml").write_text(written(drawn.model()).text)
        again = solutions(flatten(read(tmp_path / "i.xml")))
        assert [row[: len(drawn.domains)] for row in again] == expected, drawn


OBJECTIVES = [
    ("<minimize> x[1] </minimize>", 3),
    ("<maximize> add(x[0],mul(x[1],x[2])) </maximize>", 10),
    ('<minimize type="expression"> dist(x[0],x[3]) </minimize>', 6),
    ('<minimize type="sum"> x[] </minimize>', 14),
    ('<maximize type="sum"><list> x[] </list><coeffs> 2x3 -1 </coeffs></maximize>', 7),
    ('<minimize type="sum"><list> x[0] eq(x[1],x[2]) </list><coeffs> x[2..3] </coeffs></minimize>', 10),
    ('<minimize type="product"><list> x[] </list><coeffs> 2 1x3 </coeffs></minimize>', 126),
    ('<maximize type="minimum"> x[1..3] </maximize>', 3),
    ('<minimize type="maximum"><list> x[] </list><coeffs> 9 1x3 </coeffs></minimize>', 9),
    ('<minimize type="nValues"> x[] </minimize>', 3),
    ('<minimize type="lex"> x[3] x[0] </minimize>', (7, 1)),
]


@pytest.mark.parametrize(("objective", "cost"), OBJECTIVES)
def test_an_objective_is_evaluated_and_written_but_not_searched(file, objective, cost):
    path = file("", WIDE, objective)
    with pytest.raises(solver.UnsupportedError, match=r"i\.xml:4: <objectives> make this an optimisation problem"):
        solver.load(path)
    model = read(path)
    path.write_text(written(model).text)
    for one in (model, read(path)):
        assert cost_of(one.objective, dict(zip(one.names, (1, 3, 3, 7), strict=True))) == cost
        assert one.objective.is_maximised == objective.startswith("<maximize")


@pytest.mark.parametrize(
    ("objective", "cause"),
    [
        (" ", "needs a <minimize>"),
        ("<minimize> x[] </minimize>", "needs one expression"),
        ("<minimize> y </minimize>", "unknown variable 'y'"),
        ('<minimize type="mean"> x[] </minimize>', "type 'mean'"),
        ("<minimize> x[0] </minimize><maximize> x[1] </maximize>", "several objectives"),
    ],
)
def test_a_bad_objective_is_named(file, objective, cause):
    with pytest.raises(solver.InputError, match=f"i.xml:4: .*{cause}"):
        read(file("", FOUR, objective))


def test_a_power_too_large_to_work_out_is_refused(file):
    model = read(file("<intension> gt(pow(x[0],x[1]),0) </intension>", WIDE))
    assert accepts(model, (1, 2**40, 0, 0))
    with pytest.raises(solver.UnsupportedError):
        accepts(model, (2, 2**40, 0, 0))


def test_slides_past_the_limit_are_refused_before_any_is_posted(file, monkeypatch):
    slide = "<block><slide><list> x[] </list><intension> le(add(%0,%1,%2),2) </intension></slide></block>"
    monkeypatch.delattr(Draft, "state")
    with pytest.raises(solver.UnsupportedError, match="2,000,000 constraints"):
        read(file(slide * 41, '<array id="x" size="[50000]"> 0 1 </array>'))


def test_a_model_is_described_with_its_network_only_where_that_is_cheap(file, monkeypatch):
    model = read(
        file(
            "<cumulative><origins> x[] </origins><lengths> 2x4 </lengths>"
            "<heights> 1x4 </heights><condition> (le,2) </condition></cumulative>"
        )
    )
    whole = describe(flatten(model))
    assert describe_model(model) == whole
    monkeypatch.setattr(effort, "fair_for", lambda _: effort.CONSTRAINT)
    facts = describe_model(model)
    assert (facts["stated"], "--flatten" in facts["not_flattened"]) == ({"cumulative": 1}, True)
    assert describe_model(model, at_any_cost=True) == whole


def test_files_that_are_costly_to_flatten_are_described_or_refused(shared):
    refused = set()
    for path in sorted((shared / "cases/scale").glob("*.xml")):
        try:
            assert describe_model(read(path))["variables"] > 1
        except solver.InputError:
            refused.add(path.stem)
    assert refused == {"mdd_two_ends", "slide_past_the_limit"}
