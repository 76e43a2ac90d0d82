"""Whether an instance has an objective, and its direction, as far as its files say."""

import mmap
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from harness._peers.formats import GLANCE, XML_COMMENT, format_of, head_of, opened

_MINIZINC = (".fzn", ".mzn", ".dzn")


class Goal(NamedTuple):
    direction: str | None = None
    is_stated: bool = False  # so that no direction means no objective
    is_flatzinc: bool = False  # solvers answer by its convention
    variable: str | None = None  # FlatZinc's objective


def goal_of(file: Path, others: Sequence[Path] = ()) -> Goal:
    """`others` are the further files of the run, one of which may be the MiniZinc model for this data."""
    if not file.stat().st_size:
        return Goal()
    match format_of(file):
        case "xcsp3":
            return Goal(_of_xcsp3(file), is_stated=True)
        case "xcsp2":
            weighted = re.search(rb"""<presentation\b[^>]*\btype\s*=\s*["']WCSP""", XML_COMMENT.sub(b"", head_of(file)))
            return Goal("minimise" if weighted else None, is_stated=True)
        case "wcnf":
            return Goal("minimise", is_stated=True)
        case "opb":
            goal = re.match(rb"(min|max|soft)\s*:", head_of(file))
            return Goal(goal and _direction(goal[1].decode()), is_stated=True)
        case "cnf":
            return Goal()
    if reader := _READERS.get(file.suffix.lower()):
        return reader(file)
    models = [other for other in others if other.suffix.lower() == ".mzn"]
    unknown = Goal(is_flatzinc=file.suffix.lower() in _MINIZINC or bool(models))
    return next(filter(None, map(_of_minizinc, (file, *models))), unknown)


def _direction(word: str) -> str:
    return "maximise" if word.lower().startswith("max") else "minimise"


def _of_xcsp3(file: Path) -> str | None:
    """Of the first objective."""
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
        at = len(text)
        while (at := text.rfind(b"<objectives", 0, at)) >= 0:
            comment = text.rfind(b"<!--", 0, at)
            if comment < 0 or text.find(b"-->", comment, at) >= 0:
                goal = re.search(rb"<(min|max)imize\b", XML_COMMENT.sub(b"", text[at : at + GLANCE]))
                return goal and _direction(goal[1].decode())
    return None


def _of_minizinc(file: Path) -> Goal | None:
    """FlatZinc's `solve` item comes last, and its goal ends it, after annotations of any length."""
    is_model = file.suffix.lower() == ".mzn"
    with file.open("rb") as stream:
        stream.seek(0 if is_model else max(0, file.stat().st_size - GLANCE))
        text = re.sub(r'"[^"\n]*"|%[^\r\n]*|(?s:/\*.*?\*/)', "", stream.read().decode(errors="replace")).rstrip()
    goal = re.search(r"\b(?:satisfy\s*|(min|max)imize\b\s*([^;]+))" + ("(?:;|\\Z)" if is_model else ";\\Z"), text)
    if not goal:
        return None
    return Goal(goal[1] and _direction(goal[1]), True, True, goal[2] and goal[2].strip())


def _of_lp(file: Path) -> Goal:
    """The sense is the first word outside comments, in CPLEX's dialect and in lp_solve's."""
    with opened(file) as stream:
        start = re.sub(r"(?s:\\\*.*?\*\\|/\*.*?\*/)|(?:\\|//).*", "", stream.read(16 * GLANCE))
    sense = re.match(r"\s*(min|max)(?:imi[sz]e|imum)?\b", start, re.IGNORECASE)
    return Goal(sense and _direction(sense[1]), is_stated=bool(sense))


def _of_mps(file: Path) -> Goal:
    """It minimises, unless a section OBJSENSE says otherwise."""
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
        is_maximised = re.search(rb"(?:\A|[\r\n])OBJSENSE\s+MAX", text, re.IGNORECASE) is not None
    return Goal("maximise" if is_maximised else "minimise", is_stated=True)


def _of_cfn(file: Path) -> Goal:
    with opened(file) as stream:
        bound = re.search(r'\bmustbe\b["\s:]*([<>])', stream.read(GLANCE))
    return Goal("maximise" if bound[1] == ">" else "minimise", is_stated=True) if bound else Goal()


def _of_smtlib(file: Path) -> Goal:
    with opened(file) as stream:
        goals = (re.search(r"\(\s*(minimize|maximize|assert-soft)\s", line.partition(";")[0]) for line in stream)
        goal = next(filter(None, goals), None)
    return Goal(goal and _direction(goal[1]), is_stated=True)


_READERS = {".lp": _of_lp, ".mps": _of_mps, ".cfn": _of_cfn, ".smt2": _of_smtlib}
