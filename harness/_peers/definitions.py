"""The solvers that are known by name, and filling in a command's placeholders."""

import importlib.util
import json
import math
import re
import shutil
import sys
from enum import Enum, auto
from functools import lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

# One thread for the collector too, and no statistics file in /tmp that a killed JVM would leave.
_JAVA = ["java", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xss64m"]


class Packaged(NamedTuple):
    package: str
    command: list[str]  # {module:pattern} is a file inside an installed package
    has_own_reader: bool = True  # of XCSP3, and otherwise it uses ours


KNOWN = {
    "ACE": Packaged("pycsp3", [*_JAVA, "-jar", "{pycsp3:solvers/ace/*.jar}", "{instance}", "-seed={seed}", "-npc"]),
    "Choco": Packaged(
        "pycsp3",
        [
            *_JAVA,
            "-cp",
            "{pycsp3:solvers/choco/*.jar}",
            "org.chocosolver.parser.xcsp.ChocoXCSP",
            "{instance}",
            "-f",
            "-p",
            "1",
            "-seed",
            "{seed}",
        ],
    ),
    "cosoco": Packaged("cosoco", ["{cosoco_bin:cosoco}", "{instance}", "-model=2", "-nbcores=1", "-colors=0"]),
    # Run ids and stored plans hold this module's name, so it cannot move.
    "CP-SAT": Packaged(
        "ortools", ["{python}", "-P", "-m", "harness._peers.cpsat", "{instance}", "{seed}"], has_own_reader=False
    ),
}


OWN_READERS = [name for name, known in KNOWN.items() if known.has_own_reader]
_MODULES = "|".join(module for known in KNOWN.values() for module in re.findall(r"\{(\w+):", " ".join(known.command)))


class Wants(Enum):
    REWRITE = auto()  # the model that our reader makes, as XCSP3
    FILE = auto()  # as published
    XCSP3 = auto()  # the published file if it is that, and otherwise the rewrite


@lru_cache(maxsize=1024)
def wants(command: str) -> Wants:
    """From the column `command` of a plan."""
    words = json.loads(command)
    if any(words[: len(known.command)] == known.command for known in KNOWN.values()):
        return Wants.XCSP3
    return Wants.REWRITE if names_rewrite(words) else Wants.FILE


def names_rewrite(command: list[str]) -> bool:
    return any("{instance}" in word for word in command)


def known_name(name: str) -> str | None:
    return next((known for known in KNOWN if known.lower().replace("-", "") == name.lower().replace("-", "")), None)


def installed_version(name: str) -> str:
    peer = KNOWN[name]
    if peer.command[0] == "java" and not shutil.which("java"):
        raise ValueError(f"{name} needs Java, and there is no java on the PATH")
    try:
        return f"{peer.package} {version(peer.package)}"
    except PackageNotFoundError:
        raise ValueError(
            f"{name} needs the package {peer.package}; install the extra `peers` (uv sync --inexact --extra peers)"
        ) from None


def filled(command: list[str], instance: Path, seed: int, timeout: float, file: Path | None = None) -> list[str]:
    values = {
        "file": str(file or instance),
        "instance": str(instance),
        "seed": str(seed),
        "timeout": str(math.ceil(timeout)),
        "python": sys.executable,
    }

    def value(match: re.Match[str]) -> str:
        return values[match[1]] if match[1] else _packaged(match[2], match[3])

    return [re.sub(rf"\{{({'|'.join(values)})\}}|\{{({_MODULES}):(.+)\}}", value, word) for word in command]


def _packaged(module: str, pattern: str) -> str:
    """Found without importing the module: pycsp3 would take this process for a model."""
    spec = importlib.util.find_spec(module)
    if not spec or not spec.origin or not (files := sorted(Path(spec.origin).parent.glob(pattern))):
        raise FileNotFoundError(f"{module} is not installed on this node, or has no {pattern}")
    return str(files[-1])
