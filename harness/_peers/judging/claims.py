"""What a solver's output claims: by its description's patterns, and by the conventions of the competitions."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from harness._peers.facts import Facts
from harness._peers.goals import Goal
from harness._peers.judging.bounds import Bound
from harness._peers.judging.statistics import Number, number, statistics_of
from harness._peers.peer import Peer
from harness._peers.stream import Lines

Matches = list[tuple[float, re.Match[str]]]
_S_LINES = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM FOUND": "OPTIMUM"}
_MINISAT = {10: "SATISFIABLE", 20: "UNSATISFIABLE"}  # by exit code
_FLATZINC = {"-" * 10: "SAT", "=====UNSATISFIABLE=====": "UNSAT"}


class Claims(NamedTuple):
    answers: set[str]  # of SAT, UNSAT and OPTIMUM
    bounds: list[Bound]  # in time or not
    values: list[tuple[float, str]]  # the lines of its solutions
    last_word: str | None  # such as `s UNKNOWN`
    failure: str | None  # the line in which it says that it has failed
    statistics: dict[str, Number]
    unmatched: list[str]  # the keys of patterns


def claims_of(facts: Facts, peer: Peer, goal: Goal) -> Claims:
    """A pattern is tried on standard error if it matches nowhere in standard output. It goes before a convention."""
    stdout, stderr = (Lines(pieces, drops_unfinished=facts.is_cut_off) for pieces in (facts.stdout, facts.stderr))
    found = {key: list(stdout.found(one)) or list(stderr.found(one)) for key, one in peer.all_patterns().items()}
    said = [line for _, line in _lines_of("s", stdout)]
    marks = [match[1] for _, match in stdout.found(r"^(-{10}|={10}|=====\w+=====) *$") if goal.is_flatzinc]
    failures = [match.string[_line_of(match)] for _, match in found.get("answers.ERROR", ())]
    failures += [mark for mark in marks if mark == "=====ERROR====="] + ["s UNSUPPORTED"] * ("UNSUPPORTED" in said)
    bounds = (
        _numbers(found.get("objective", ()), goal.direction)
        or _numbers(stdout.found(r"^o[ \t]+([^\s;]+)"))
        or _of_flatzinc(stdout, goal)
    )
    answers = _by_patterns(found) or {_S_LINES[line] for line in said if line in _S_LINES}
    if not answers and not said:
        answers = _of_minisat(stdout, facts) or _by_marks(marks, facts, bool(goal.direction or bounds))
    solution = [(at, line) for at, match in found.get("solution", ()) for line in _group(match).splitlines()]
    matched = {name: _group(last[-1][1]) for name in peer.patterns if (last := found[f"statistics.{name}"])}
    return Claims(
        answers,
        bounds,
        [(at, line) for at, line in solution or _lines_of("v", stdout) if line.strip()],
        f"s {said[-1][:40]}" if said else marks[-1] if marks else None,
        failures[0][:200] if failures else None,
        statistics_of(stdout.text, matched),
        [key for key, matches in found.items() if not matches],
    )


def _lines_of(kind: str, stdout: Lines) -> list[tuple[float, str]]:
    """But for FlatZinc's `s = 1;`."""
    return [(at, match[1].strip()) for at, match in stdout.found(rf"^{kind}[ \t](?!= )(.*)")]


def _line_of(match: re.Match[str]) -> slice:
    return slice(match.string.rfind("\n", 0, match.start()) + 1, f"{match.string}\n".index("\n", match.start()))


def _group(match: re.Match[str]) -> str:
    return next((text for text in match.groups() if text is not None), "")


def _numbers(matches: Iterable[tuple[float, re.Match[str]]], direction: str | None = None) -> list[Bound]:
    """A group named `minimised` holds the objective as the solver minimises it."""
    bounds = []
    for at, match in matches:
        if (value := number(_group(match))) is not None:
            is_negated = direction == "maximise" and match.groupdict().get("minimised") is not None
            bounds.append((at, 0 - value if is_negated else value))
    return bounds


def _by_patterns(found: dict[str, Matches]) -> set[str]:
    """The last line that matches decides, and in it the longest match. An optimum is a solution too."""
    last = {
        (_line_of(match).start, len(match[0]), status)
        for status in ("SAT", "UNSAT", "OPTIMUM")
        for _, match in found.get(f"answers.{status}", [])[-1:]
    }
    by_line = list({line: status for line, _, status in sorted(last)}.values())
    return {"UNSAT"} if by_line[-1:] == ["UNSAT"] else set(by_line) - {"UNSAT"}


def _of_minisat(stdout: Lines, facts: Facts) -> set[str]:
    word = _MINISAT.get(facts.exit_code)
    return {_S_LINES[word]} if word and any(stdout.found(rf"^{word} *$")) else set()


def _by_marks(marks: list[str], facts: Facts, has_objective: bool) -> set[str]:
    if facts.exit_code and not facts.stopped:
        return set()
    answers = {_FLATZINC[mark] for mark in marks if mark in _FLATZINC}
    return answers | {"OPTIMUM"} if "SAT" in answers and has_objective and "=" * 10 in marks else answers


def _of_flatzinc(stdout: Lines, goal: Goal) -> list[Bound]:
    patterns = [r"^_objective = ([^\s;]+)"]
    patterns += [rf"^{re.escape(goal.variable)} = ([^\s;]+);"] if goal.variable else []
    patterns += [r"^%%%mzn-stat: objective=(\S+)"] if goal.is_flatzinc else []
    return next(filter(None, (_numbers(stdout.found(pattern)) for pattern in patterns)), [])
