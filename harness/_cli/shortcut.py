"""Runs a plainly written `harness solve` without Typer, whose import takes longer than an easy instance does.

It has no messages of its own. Help, every mistake and anything in doubt are left to Typer.
"""

import gc
import os
import re
import sys
from pathlib import Path
from typing import Any

from harness._cli.solve import INTERRUPTED, solve
from harness._cli.solve_flags import FLAGS

_PLAIN_NUMBERS: dict[type, str] = {int: r"[0-9]{1,30}", float: r"[0-9]{1,30}(\.[0-9]{1,30})?"}


def parse(words: list[str]) -> dict[str, Any] | None:
    """The keywords of `solve` that Typer would make of the words, or None to let it."""
    names = {spelling: name for name, flag in FLAGS.items() for spelling in (flag.spelling, flag.opposite)}
    given: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        spelling, equals, attached = word.partition("=")
        name = names.get(spelling, "file")
        if name == "file":
            value = _value(word, Path)
        elif FLAGS[name].kind is bool:
            value = None if equals else spelling == FLAGS[name].spelling
        else:
            value = _value(attached if equals else next(rest, ""), FLAGS[name].kind)
        repeats = name in FLAGS and FLAGS[name].repeats
        if value is None or (name in given and not repeats):
            return None
        given[name] = [*given.get(name, ()), value] if repeats else value
    return given if "file" in given else None


def _value(text: str, kind: type) -> Any:
    if not text or text.startswith("-") or (kind in _PLAIN_NUMBERS and not re.fullmatch(_PLAIN_NUMBERS[kind], text)):
        return None
    is_unreadable = kind is Path and os.access(text, os.F_OK) and not os.access(text, os.R_OK)
    return None if is_unreadable else kind(text)


def run(arguments: dict[str, Any]) -> None:
    """With Typer's exit codes for Ctrl-C and for a reader that has gone."""
    try:
        solve(**arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush, at exit
        sys.exit(1)
    if "plugins" not in arguments:  # whose objects may have files to close
        gc.freeze()  # spares the search for cycles at exit
