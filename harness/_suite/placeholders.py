"""Checks a command's placeholders, and fills in those of its parameters."""

import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Any

from harness._common.errors import did_you_mean
from harness._peers.command import FURTHER, OF_COMMANDS, placeholders_in
from harness._suite.manifest import Settings
from harness._suite.values import require_column_names

Values = dict[str, Any]
_MOST_VARIANTS = 20_000


def require_known(key: str, command: list[str], known: Sequence[str], advice: str = "") -> None:
    for word in (word for word in re.findall(r"\{(\w+)\}", " ".join(command)) if word not in known):
        hint = did_you_mean(word, known) or f"; there are {', '.join(f'{{{name}}}' for name in known)}"
        raise ValueError(f"{key}: unknown placeholder {{{word}}}{hint}{advice}")


def variants(
    name: str, key: str, command: list[str], axes: dict[str, list[Any]], further: Sequence[str]
) -> Iterator[tuple[Values, list[str]]]:
    """Each combination of the parameters, with its command. An argument that they leave empty is dropped.

    `key` is the command's in the suite, and `further` are the placeholders that its instances fill.
    """
    advice = f" (a parameter needs [parameters.{name}], and a further input `files` under [[instances]])"
    require_known(key, command, [*OF_COMMANDS, *axes, *further, *FURTHER], advice)
    if not any("{file}" in word or "{instance}" in word for word in command):
        raise ValueError(f"{key}: no argument has the placeholder {{instance}} or {{file}}")
    _require_usable(name, key, command, axes)
    for combination in product(*axes.values()):
        values = dict(zip(axes, combination, strict=True))
        yield values, [new for word in command for new in _filled(word, values)]


def label(value: Any) -> Any:
    """As the results have it."""
    return shlex.join(map(_spelled, value)) if isinstance(value, tuple) else value


def _require_usable(name: str, key: str, command: list[str], axes: dict[str, list[Any]]) -> None:
    try:
        require_column_names(axes)
    except ValueError as error:
        raise ValueError(f"parameters.{name}: {error}") from None
    for parameter, values in axes.items():
        place, uses = f"parameters.{name}.{parameter}", [word for word in command if parameter in placeholders_in(word)]
        if parameter in Settings.model_fields and (parameter in OF_COMMANDS or not uses):
            raise ValueError(f"{place}: as a setting, {parameter} belongs above the first table")
        if parameter in OF_COMMANDS:
            advice = "use the setting seeds" if parameter == "seed" else "choose another name"
            raise ValueError(f"{place}: the harness fills in {{{parameter}}} itself; {advice}")
        if not uses:
            raise ValueError(
                f"{place}: no argument of {key} has the placeholder {{{parameter}}}; "
                "add one to the command, or to a shipped solver's `arguments`"
            )
        if any(isinstance(value, tuple) for value in values) and set(uses) != {f"{{{parameter}}}"}:
            raise ValueError(
                f"{place}: a value is a list of arguments, so {{{parameter}}} must be an argument on its own"
            )
        if len(set(map(label, values))) < len(values):
            raise ValueError(f"{place}: two of its values would have the same name in the results")
    if (count := prod(map(len, axes.values()))) > _MOST_VARIANTS:
        raise ValueError(f"parameters.{name}: {count:,} combinations are past the limit of {_MOST_VARIANTS:,}")


def _spelled(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _filled(word: str, values: Values) -> list[str]:
    if word.startswith("{") and word.endswith("}") and isinstance(several := values.get(word[1:-1]), tuple):
        return list(map(_spelled, several))
    filled = re.sub(r"\{([\w-]+)\}", lambda match: _spelled(values.get(match[1], match[0])), word)
    return [filled] if filled or not word else []
