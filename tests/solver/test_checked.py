"""The checked variant stops at a mistake and names its place. Any other pays nothing for that."""

import re
from pathlib import Path

import numpy as np
import pytest

import solver
from solver._compiler import loader
from solver._compiler.block import Block
from solver._compiler.checked import CheckError
from solver._compiler.program import Variant
from solver._engine.core import domains, queue
from tests.support.programs import PLANTED, RAISING
from tests.support.programs.planted import code
from tests.support.programs.planted.code import Deed


def block(**arrays):
    k = Block(PLANTED)
    k.put(**arrays)
    return k


def ten():
    return np.arange(10, dtype=np.int32)


def do(k, deed, number):
    k.put(deed=deed, number=number)
    with loader.loaded(Variant(PLANTED, "code.run")) as entry:
        return entry(k)


def place(module, text):
    [line] = [i for i, line in enumerate(Path(module.__file__).read_text().splitlines(), 1) if text in line]
    return f"{module.__file__}:{line}"


def fault(k, deed, number):
    with pytest.raises(CheckError) as caught:
        do(k, deed, number)
    assert not k["has_ended"]
    return str(caught.value)


@pytest.mark.parametrize(
    ("deed", "number", "text", "cause"),
    [
        (Deed.WRITE, 10, "k.cells[i] = -1", "_access: cells[10] is written, but its length is 10"),
        (Deed.WRITE, -1, "k.cells[i] = -1", "_access: cells[-1] is written, but its length is 10"),
        (Deed.READ, 10, "return k.cells[i]", "_access: cells[10] is read, but its length is 10"),
        (Deed.READ, 2**63 - 1, "return k.cells[i]", f"_access: cells[{2**63 - 1}] is read, but its length is 10"),
        (Deed.LOAD_LANES, 3, "lanes_at_least(k", "_access: cells[3:11] is read, but its length is 10"),
        (Deed.LOAD_LANES, -1, "lanes_at_least(k", "_access: cells[-1:7] is read, but its length is 10"),
        (Deed.ASSERT, 3, "assert ", "_access: an assertion fails"),
        (Deed.DIVIDE, 0, "12 // n", "_compute: a division by zero"),
        (Deed.TAKE_REMAINDER, 0, "13 % n", "_compute: a division by zero"),
        (Deed.SHIFT, 64, "1 << n", "_compute: a shift that is not by 0 to 63 bits"),
        (Deed.SHIFT_IN_ZEROS, -1, "shift_right(-1", "_compute: a shift that is not by 0 to 63 bits"),
        (Deed.TAKE_FIRST, 0, "first(n)", "_compute: an empty set has no first or last member"),
        (Deed.TAKE_LAST, 0, "last(n)", "_compute: an empty set has no first or last member"),
    ],
)
def test_a_mistake_is_named_with_its_place(deed, number, text, cause):
    heading, source = fault(block(cells=ten()), deed, number).splitlines()
    assert heading == f"{place(code, text)}, in {cause}"
    assert text in source


@pytest.mark.parametrize("checked", "01")
def test_the_same_deeds_within_their_limits(monkeypatch, checked):
    monkeypatch.setenv("SOLVER_CHECKED", checked)
    k, numbers = block(cells=ten()), [9, 0, 2, 2, 5, 5, 62, 63, 12, 12]
    results = [do(k, deed, number) for deed, number in zip(Deed, numbers, strict=True)]
    assert results == [9, 0, 0b11100000, 0, 2, 3, 2**62, 1, 2, 3]
    assert k.arrays["cells"][0] == -1


def test_a_write_out_of_bounds_does_not_happen():
    memory = ten()
    fault(block(cells=memory[:5]), Deed.WRITE, 5)
    assert memory.tolist() == ten().tolist()


def test_an_array_that_was_never_allocated():
    assert "cells[0] is read, but cells was never allocated" in fault(block(), Deed.READ, 0)


@pytest.mark.parametrize(("cells", "others"), [((0, 6), (5, 10)), ((5, 10), (0, 6)), ((3, 4), (0, 10))])
def test_overlapping_arrays_may_be_read_but_not_written(cells, others):
    memory = ten()
    k = block(cells=memory[slice(*cells)], others=memory[slice(*others)])
    message = fault(k, Deed.WRITE, 0)
    assert message.startswith(place(code, "k.cells[i] = -1"))
    assert "cells[0] is written, but cells overlaps others in memory" in message
    assert do(k, Deed.READ, 0) == cells[0]


def test_arrays_that_only_touch_may_be_written():
    memory = ten()
    do(block(cells=memory[:5], others=memory[5:]), Deed.WRITE, 4)
    assert memory[4] == -1


def test_an_array_that_runs_share_may_be_read_but_not_written():
    k = block(cells=ten()).copy()
    assert "cells[2] is written, but cells is shared between runs" in fault(k, Deed.WRITE, 2)
    assert do(k, Deed.READ, 2) == 2


@pytest.mark.parametrize(("checked", "number", "evaluations"), [("1", 2, 1), ("0", 3, 0)])
def test_only_the_checked_variant_evaluates_an_assertion(monkeypatch, checked, number, evaluations):
    monkeypatch.setenv("SOLVER_CHECKED", checked)
    do(k := block(), Deed.ASSERT, number)
    assert (k["evaluations"], k["has_ended"]) == (evaluations, 1)


def test_whatever_could_raise_is_refused():
    with pytest.raises(RuntimeError) as caught:
        loader.bitcode(RAISING)
    module = RAISING.module("code")
    assert set(re.findall(r"(.*), in (\w+): this could raise", str(caught.value))) == {
        (place(module, "raise ValueError"), "by_a_statement"),
        (place(module, "range(0, 10, n)"), "by_a_step"),
        (place(module, "(4, 5, 6)[n]"), "by_an_index"),
    }


def test_a_search_whose_trail_is_too_short(monkeypatch):
    def with_a_short_trail(k, request, set_up=domains.set_up):
        set_up(k, request)
        k.zeros(trail_bits=3)

    monkeypatch.setattr(domains, "set_up", with_a_short_trail)
    with pytest.raises(CheckError) as caught:
        solver.solve(solver.generate("queen", size=5, colors=5))
    expected = (
        f"{place(domains, 'k.trail_bits[top] = k.domain')}, in narrow: trail_bits[3] is written, but its length is 3"
    )
    assert str(caught.value).startswith(expected)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (lambda k, request: {"domain": request.network.domains.words}, "domain is shared between runs"),
        (lambda k, request: {"queue": k.arrays["trail_variable"]}, "queue overlaps trail_variable"),
        (lambda k, request: {"queue_mask": 1}, "in wake: an assertion fails"),
    ],
    ids=["not copied", "overlap", "ring too small"],
)
def test_a_search_that_is_set_up_wrongly(monkeypatch, changes, cause):
    def wrongly(k, request, set_up=queue.set_up):
        set_up(k, request)
        k.put(**changes(k, request))

    monkeypatch.setattr(queue, "set_up", wrongly)
    with pytest.raises(CheckError, match=cause):
        solver.solve(solver.generate("queen", size=5, colors=5))
