"""The placeholders that are filled in for each run."""

import importlib.util
import math
import re
import sys
from collections.abc import Mapping
from pathlib import Path

OF_COMMANDS = ("file", "instance", "seed", "timeout", "python")
# A parameter or a further input may have one of these names, and then takes its place.
FURTHER = ("cores", "memory", "heap", "sense")
OF_CHECKERS = ("file", "solution", "python")
# {module:pattern} is a file inside one of these installed packages.
_PACKAGED = r"\{(pycsp3|cosoco_bin):(.+)\}"
_BESIDE_THE_HEAP_MB, _HEAP_SHARE = 128, 0.9


def of_limits(seed: int, timeout: float, memory_mb: int | None) -> dict[str, object]:
    """A JVM takes memory beside its heap. With a heap that leaves room, it collects garbage before it is killed."""
    heap_mb = memory_mb and max(memory_mb // 2, int(_HEAP_SHARE * memory_mb) - _BESIDE_THE_HEAP_MB)
    return {"seed": seed, "timeout": math.ceil(timeout), "memory": memory_mb, "heap": heap_mb}


def filled(command: list[str], values: Mapping[str, object]) -> list[str]:
    """An argument is dropped if it has a placeholder whose value is None."""
    values = {"python": sys.executable, **values}

    def value(match: re.Match[str]) -> str:
        return str(values.get(match[1], match[0])) if match[1] else packaged(match[2], match[3])

    kept = (word for word in command if all(values.get(name, "") is not None for name in placeholders_in(word)))
    return [re.sub(rf"\{{([\w-]+)\}}|{_PACKAGED}", value, word) for word in kept]


def placeholders_in(word: str) -> list[str]:
    return re.findall(r"\{([\w-]+)\}", word)


def is_packaged(word: str) -> bool:
    return bool(re.fullmatch(_PACKAGED, word))


def packaged(module: str, pattern: str) -> str:
    """Found without importing the module: pycsp3 would take this process for a model."""
    spec = importlib.util.find_spec(module)
    if not spec or not spec.origin or not (files := sorted(Path(spec.origin).parent.glob(pattern))):
        raise FileNotFoundError(f"{module} is not installed on this node, or has no {pattern}")
    return str(files[-1])
