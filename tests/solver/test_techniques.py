"""The lists that the kernel is put together from."""

from typing import get_type_hints

import pytest

from solver import plugin
from solver._compiler.language.marks import HOOKS
from solver._engine.plugged import readings
from solver._engine.techniques import ALWAYS, GLOBALS, KERNEL, OPTIONAL, ORDER, PLUGGED
from solver._options.heuristics import built_in
from tests.support.problems import HEURISTICS


def test_every_technique_has_one_place_in_the_order():
    heuristics = {built_in(name).technique for name in (*HEURISTICS, "Hauto")} - {None}
    assert sorted(ORDER) == sorted({*ALWAYS, *heuristics, *OPTIONAL, GLOBALS, *PLUGGED.values()})


def test_only_techniques_implement_hooks():
    """No other module's implementation would ever be called."""
    KERNEL.import_all()
    modules = {one.__module__ for implementations in HOOKS.values() for one in implementations}
    assert {name.removeprefix("solver._engine.") for name in modules} <= {*ORDER, *KERNEL.cases}


@pytest.mark.parametrize("view", ["Search", "Variable", "Value", "Constraint", "Revision", "Deletion", "Decision"])
def test_every_attribute_of_a_view_has_a_reading(view):
    assert get_type_hints(getattr(plugin, view)).keys() <= readings.of(getattr(plugin, view)).keys()
