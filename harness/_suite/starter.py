"""The experiment that `harness init` writes: the files of examples/starter, and some formulas."""

import os
import random
from pathlib import Path

from harness._common.errors import HarnessError
from harness._common.installation import shipped

_FORMULAS, _VARIABLES, _CLAUSES = 8, 50, 213


def write_starter(folder: Path) -> None:
    files = {file.name: file.read_bytes() for file in (shipped("examples") / "starter").iterdir() if file.is_file()}
    files |= {f"formulas/random-{seed}.cnf": _formula(seed).encode() for seed in range(_FORMULAS)}
    if taken := [name for name in sorted(files) if os.path.lexists(folder / name)]:
        raise HarnessError(f"{folder / taken[0]} exists already, so nothing was written; name another folder")
    try:
        (folder / "formulas").mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise HarnessError(f"cannot write {error.filename}: {error.strerror}") from None


def _formula(seed: int) -> str:
    """Random 3-SAT near its threshold."""
    chance = random.Random(seed)
    clauses = [
        " ".join(str(chance.choice([x, -x])) for x in chance.sample(range(1, _VARIABLES + 1), 3))
        for _ in range(_CLAUSES)
    ]
    return f"p cnf {_VARIABLES} {_CLAUSES}\n" + "".join(f"{clause} 0\n" for clause in clauses)
