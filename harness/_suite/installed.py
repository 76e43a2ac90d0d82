"""Finds the programs that a description names, so that a missing one stops no run."""

import os
import shutil
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from harness._peers.command import is_packaged, placeholders_in


def package_version(solver: str, package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        raise ValueError(
            f"{solver} needs the package {package}; install the extra `peers` (uv sync --inexact --extra peers)"
        ) from None


def located(key: str, program: str, folder: Path, *, is_run: bool = True) -> str:
    """Its full path. A name without a slash is looked for on the PATH. One that is not run itself may be a jar."""
    if program == "{python}" or is_packaged(program) or (not is_run and placeholders_in(program)):
        return program
    path = str((folder / program).absolute())
    is_file = os.path.isfile(path)  # noqa: PTH113 - it takes a name of any length
    if found := shutil.which(path if "/" in program else program) or (not is_run and is_file and path):
        return str(Path(found).absolute())
    if "/" not in program:
        cause = f"write './{program}' for the file beside the suite" if is_file else "it is not on the PATH"
    else:
        cause = "the file is not executable" if is_file else f"there is no file {path}"
    raise ValueError(f"{key}: {program!r} is not a program that can be run: {cause}")


def placed(key: str, command: list[str], folder: Path) -> list[str]:
    """A command runs in an empty folder, so files beside the suite get their full paths."""
    if not command:
        raise ValueError(f"{key}: the parameters leave it without a program")
    located(key, command[0], folder)
    return [
        str((folder / word).absolute())
        if (place or "/" in word) and len(word.encode()) < 200 and (folder / word).is_file()
        else word
        for place, word in enumerate(command)
    ]
