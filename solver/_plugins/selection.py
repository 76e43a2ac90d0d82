"""The plug-in functions that a configuration runs: those that it names, and the hooks that share state with them."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from solver._errors import InputError
from solver._plugins.declarations import ROLES, Function, Number, Plugin, State, converted, functions_of
from solver._plugins.files import PluginFile

_KINDS = {bool: "true or false", int: "a whole number of 64 bits", float: "a number"}


class Selection(NamedTuple):
    functions: Sequence[Function] = ()
    states: Sequence[State[Any]] = ()
    files: Sequence[str] = ()  # compiled code names a file by its place here
    fingerprint: str = ""  # of the compiled code
    identities: Sequence[str] = ()  # of the sources

    def arguments(self, given: Mapping[str, Any]) -> dict[str, Number]:
        """A bare name sets that parameter in every function that has it, unless `function.name` is given too."""
        values = {f"{one.name}.{name}": default for one in self.functions for name, default in one.defaults.items()}
        for key in sorted(given, key=lambda key: "." in str(key)):
            meant = [name for name in values if key in (name, name.partition(".")[2])]
            if not meant:
                known = ", ".join(values) or "none"
                raise InputError(f"no plug-in function in use has a parameter {key}; they have {known}")
            for name in meant:
                kind = type(values[name])
                if (value := converted(given[key], kind)) is None:
                    raise InputError(f"{name} must be {_KINDS[kind]}, not {given[key]!r}")
                values[name] = value
        return values


def select(plugins: Sequence[Plugin], names: Mapping[str, str]) -> Selection:
    """`names` has the choice for each role. A notebook may change a function's globals, so that is never cached."""
    chosen = tuple(one for role, name in names.items() if (one := functions_of(plugins, role).get(name)))
    if not chosen:
        return Selection()
    is_fixed = all(isinstance(plugin, PluginFile) for plugin in plugins)
    return (_selected_once if is_fixed else _selected)(tuple(plugins), chosen)


def _selected(plugins: tuple[Plugin, ...], chosen: tuple[Function, ...]) -> Selection:
    from solver._plugins.references import Reach, states_mentioned

    functions = list(chosen)
    while True:
        reach = Reach(*(function.body for function in functions))
        near = [function for plugin in plugins for function in plugin.functions]
        near += [value for body in reach.functions for value in body.__globals__.values()]
        near += [hook for state in reach.states for hook in state.hooks if not hook.is_redefined()]
        hooks = dict.fromkeys(one for one in near if isinstance(one, Function) and not ROLES[one.role].result)
        sharing = [one for one in hooks if one not in functions and {*states_mentioned(one.body)} & {*reach.states}]
        if not sharing:
            break
        functions = [*chosen, *(one for one in hooks if one in functions or one in sharing)]
    files = [one for one in plugins if isinstance(one, PluginFile) and set(one.functions) & set(chosen)]
    is_loose = not set(chosen) <= {function for file in files for function in file.functions}
    identities = [file.identity for file in files] + [reach.fingerprint] * is_loose
    kinds = [(one.role, *(type(value).__name__ for value in one.defaults.values())) for one in functions]
    return Selection(functions, reach.states, reach.files, f"{reach.fingerprint} {kinds}", identities)


_selected_once: Callable[..., Selection] = lru_cache(256)(_selected)
