"""A command's placeholders: which there may be, and filling in those of its parameters."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from harness._common.errors import did_you_mean
from harness._suite.manifest import Settings, require_column_names

OF_COMMANDS = ("file", "instance", "seed", "timeout", "python")  # filled in by the worker
OF_CHECKERS = ("file", "solution", "python")
_MOST_VARIANTS = 20_000


def require_known(key: str, command: list[str], known: Sequence[str], advice: str = "") -> None:
    for word in (word for word in re.findall(r"\{(\w+)\}", " ".join(command)) if word not in known):
        hint = did_you_mean(word, known) or f"; there are {', '.join(f'{{{name}}}' for name in known)}"
        raise ValueError(f"{key}: unknown placeholder {{{word}}}{hint}{advice}")


def variants(
    name: str, command: list[str], axes: dict[str, list[object]]
) -> Iterator[tuple[dict[str, object], list[str]]]:
    """Each combination of the parameters, with its command. An argument that they leave empty is dropped."""
    require_known(f"commands.{name}", command, [*OF_COMMANDS, *axes], f" (a parameter needs [parameters.{name}])")
    if not any("{file}" in word or "{instance}" in word for word in command):
        raise ValueError(f"commands.{name}: no argument has the placeholder {{instance}} or {{file}}")
    _require_usable(name, command, axes)
    for combination in product(*axes.values()):
        values = dict(zip(axes, combination, strict=True))
        filled = [_filled(word, values) for word in command]
        yield values, [new for old, new in zip(command, filled, strict=True) if new or not old]


def _require_usable(name: str, command: list[str], axes: dict[str, list[object]]) -> None:
    try:
        require_column_names(axes)
    except ValueError as error:
        raise ValueError(f"parameters.{name}: {error}") from None
    for key in axes:
        place = f"parameters.{name}.{key}"
        is_used = any(f"{{{key}}}" in word for word in command)
        if key in Settings.model_fields and (key in OF_COMMANDS or not is_used):
            raise ValueError(f"{place}: as a setting, {key} belongs above the first table")
        if key in OF_COMMANDS:
            advice = "use the setting seeds" if key == "seed" else "choose another name"
            raise ValueError(f"{place}: the harness fills in {{{key}}} itself; {advice}")
        if not is_used:
            raise ValueError(f"{place}: no argument of commands.{name} has the placeholder {{{key}}}")
    if (count := prod(map(len, axes.values()))) > _MOST_VARIANTS:
        raise ValueError(f"parameters.{name}: {count:,} combinations are past the limit of {_MOST_VARIANTS:,}")


def _filled(word: str, values: dict[str, object]) -> str:
    def spelled(match: re.Match[str]) -> str:
        value = values.get(match[1], match[0])
        return str(value).lower() if isinstance(value, bool) else str(value)

    return re.sub(r"\{([\w-]+)\}", spelled, word)
