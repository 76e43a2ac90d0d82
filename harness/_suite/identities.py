"""The hashes that say whether a stored run of another solver still applies, and whether its verdict does.

A file enters them by its contents and never by its path, so the same program makes the same runs on any machine.
"""

from collections.abc import Sequence
from typing import Any

from harness._peers.peer import Named, with_files_as
from harness._suite.description import Description
from harness._suite.instance import digest
from harness._suite.program_files import Files

# An identity begins with the version of the command and its own files. What follows is for its parameters' files.
VERSION_LENGTH = 8
_JUDGE = 1  # raise it when the same facts get another verdict, and stored runs are judged again


def of_command(description: Description, template: list[str], package: str | None, files: Files) -> str:
    words = _by_content(template, files.named_by("command", template, description))
    beside = description.model_dump(include={"cores", "by_format"}, exclude_defaults=True)
    beside |= {"published_xcsp3": True} if description.published_xcsp3 and not package else {}
    return digest(words, *filter(None, (package, beside)))[:VERSION_LENGTH]


def of_values(values: dict[str, Any], named: Sequence[Named], fixed: set[str]) -> str:
    """Empty unless a parameter's value names a file, or is a list, whose label some text has too.

    `fixed` are the paths that the command names whatever its values.
    """
    varied = [file.hash for file in named if file.path not in fixed]
    varied += [name for name, value in values.items() if isinstance(value, tuple)]
    return digest(varied)[:VERSION_LENGTH] if varied else ""


def of_program(named: Sequence[Named]) -> str | None:
    return digest([file.hash for file in named])[:16] if named else None


def of_checker(key: str, command: list[str], files: Files) -> str:
    return digest(_by_content(command, files.named_by(key, command)))[:16]


def of_rules(description: Description, checkers: dict[str, str]) -> str:
    rules = description.model_dump(include={"answers", "objective", "solution", "statistics", "keep"})
    return digest(_JUDGE, rules, checkers)[:VERSION_LENGTH]


def released(description: Description, template: list[str], package: str | None, files: Files) -> dict[str, bool]:
    """The versions that release 0.1.0 gave this command, and for each whether its rows were judged as they are now.

    That release hashed a command with its paths, and then its patterns, its checker and the contents of its files.
    """
    if description.cores > 1 or description.by_format:
        return {}
    is_as_then = not description.model_dump(
        include={"answers", "objective", "solution", "unsat_checker", "keep"}, exclude_defaults=True
    )
    bare = digest(template, *filter(None, [package]))[:VERSION_LENGTH]
    found = {bare: is_as_then}
    if description.statistics or description.checker:
        found = {
            bare: False,
            digest(bare, description.statistics or None, description.checker)[:VERSION_LENGTH]: is_as_then,
        }
    if fixed := [file.hash for file in files.named_by("command", template, description)]:
        found |= {digest(version, fixed)[:VERSION_LENGTH]: is_alike for version, is_alike in found.items()}
    return found


def _by_content(command: list[str], named: Sequence[Named]) -> list[str]:
    return with_files_as(command, named, lambda file: file.hash)
