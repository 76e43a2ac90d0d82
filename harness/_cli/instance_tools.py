"""What `harness generate` and `harness info` read and write."""

import bz2
import gzip
import inspect
import lzma
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness._common.errors import HarnessError
from solver.instances import GENERATORS

_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": lambda data: gzip.compress(data, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
    ".lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
}


def parameters_from(words: list[str]) -> dict[str, float]:
    """From ``order=20``, ``--order=20`` or ``--order 20``."""
    parameters: dict[str, float] = {}
    for word in re.sub(r"(--[\w-]+) ", r"\1=", " ".join(words)).split():
        name, _, text = word.removeprefix("--").partition("=")
        try:
            parameters[name.replace("-", "_")] = int(text) if re.fullmatch(r"[+-]?\d+", text) else float(text)
        except ValueError:
            raise HarnessError(f"{word!r} should be a parameter and a number, such as order=20") from None
    return parameters


def generator_list() -> str:
    lines = []
    for name, function in GENERATORS.items():
        parameters = inspect.signature(function).parameters.values()
        spelled = [f"{p.name}=N" if p.default is p.empty else f"[{p.name}={p.default}]" for p in parameters]
        lines += [f"{name} {' '.join(spelled)}", f"    {str(function.__doc__).splitlines()[0]}"]
    return "\n".join(lines)


def compressed_for(path: Path, text: str) -> bytes:
    return _COMPRESSORS.get(path.suffix.lower(), bytes)(text.encode())


def described(facts: dict[str, Any]) -> str:
    def spelled(value: Any) -> str:
        if isinstance(value, dict) and "mean" not in value:
            return spelled([f"{count} {kind}" for kind, count in value.items()])
        if isinstance(value, dict):
            return f"{spelled(value['min'])} to {spelled(value['max'])}, mean {spelled(value['mean'])}"
        if isinstance(value, list) or value is None:
            return ", ".join(value or ["none"])
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    width = max(20, *(len(name) + 2 for name in facts))
    return "\n".join(f"{name.replace('_', ' ') + ':':<{width}}{spelled(value)}" for name, value in facts.items())
