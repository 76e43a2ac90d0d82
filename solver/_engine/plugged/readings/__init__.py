"""The attributes of the views in `solver/plugin.py`: `Variable.size` is `size` in `variable.py`.

A view is one integer, which each such function is given. `positions.py` says how an attribute is iterated.
"""

from functools import cache
from types import ModuleType

from solver import plugin
from solver._compiler.language.marks import FUNCTIONS, AnyFunction
from solver._engine.plugged.readings import common, constraint, decision, deletion, revision, search, value, variable

_MODULES: dict[type, ModuleType] = {
    object: common,
    plugin.Search: search,
    plugin.Variable: variable,
    plugin.Value: value,
    plugin.Constraint: constraint,
    plugin.Revision: revision,
    plugin.Deletion: deletion,
    plugin.Decision: decision,
}


@cache
def of(view: type) -> dict[str, AnyFunction]:
    """By name, with those that it inherits."""
    modules = [_MODULES[base].__name__ for base in reversed(view.__mro__)]
    return {one.__name__: one for module in modules for one in FUNCTIONS if one.__module__ == module}
