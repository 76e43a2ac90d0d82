"""What is known of one option."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from solver._errors import InputError, PluginError
from solver._options import heuristics
from solver._plugins.declarations import Function, Plugin, functions_of

MOST = 2**62


class Option(NamedTuple):
    name: str
    default: Any  # the paper's choice. Its type is the option's.
    help: str
    choices: Mapping[Any, Sequence[str]]  # each with the modules of the engine that make it; empty for any value
    needs: str | None  # what it does nothing without: "restarts", "strong" revisions, or one of "H1" to "H4"
    takes_plugins: bool

    def is_read(self, heuristic: str, restarts: bool) -> bool:
        """Whether it makes a difference."""
        known = heuristics.built_in(heuristic)
        present = {f"H{member}" for member in known.members} if known else set()
        return self.needs in {None, "restarts" if restarts else None, "strong" if heuristic != "AC" else None, *present}

    def parse(self, given: object, plugins: Iterable[Plugin] = ()) -> Any:
        """The value in its one spelling. A name may come in any letter case and with any punctuation."""
        own = functions_of(plugins, self.name) if self.takes_plugins else {}
        for function in own.values():
            self._require_free_name(function)
        if isinstance(given, str) and given in own:
            return given
        for other in (function for plugin in plugins for function in plugin.functions if function.name == given):
            raise InputError(f"{given} is marked @plugin.{other.role} at {other.place}, so it is no {self.name}")
        if self.name == "heuristic":
            if not (known := heuristics.built_in(str(given))):
                raise heuristics.unknown(str(given), own)
            return known.name
        return self._choice(given, own) if self.choices else self._number(given)

    def _require_free_name(self, function: Function) -> None:
        is_heuristic = self.name == "heuristic" and heuristics.built_in(function.name)
        if is_heuristic or _spelled(function.name) in map(_spelled, self.choices):
            raise PluginError(f"{function.place}: {function.name} is the name of a built-in {self.name}; take another")

    def _choice(self, given: object, own: Iterable[str]) -> Any:
        choices = {_spelled(choice): choice for choice in self.choices}
        spelled = _spelled(given) if isinstance(given, str) else str(given).lower()
        if spelled in choices:
            return choices[spelled]
        from difflib import get_close_matches

        choices |= {_spelled(name): name for name in own}
        nearest = choices[get_close_matches(spelled, choices, 1, 0)[0]]
        raise InputError(
            f"{self.name} cannot be {given!r}; did you mean {nearest}? The choices "
            f"are {', '.join(map(str, choices.values()))}"
        )

    def _number(self, given: Any) -> Any:
        if isinstance(self.default, bool):
            if given not in (False, True):
                raise InputError(f"{self.name} must be true or false, not {given!r}")
            return bool(given)
        if isinstance(self.default, float):
            if not isinstance(given, Real) or not 0 <= float(given) <= 1:
                raise InputError(f"{self.name} must be a share from 0 to 1, not {given!r}")
        elif not isinstance(given, Integral) or not 0 <= int(given) <= MOST:
            raise InputError(f"{self.name} must be a whole number from 0 to 2^62, not {given!r}")
        return given


def _spelled(choice: object) -> str:
    return re.sub(r"[\W_]", "", str(choice).lower())
