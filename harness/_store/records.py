"""The facts of another solver's run as they are stored: in its row's columns, and in its output."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from analysis.schema import FAILURES
from harness._peers.facts import Facts
from harness._peers.peer import Peer
from harness._peers.stream import CUT, Piece, Thinned, plain, text_of
from harness._store import kept, outputs

_STORED_AT_EACH_END, _SHOWN_AT_EACH_END = 2**21, 2**13


@dataclass
class Notes:
    """The column `facts`: those that have no column of their own."""

    stopped: str | None
    counts_until: float
    lacks_solutions: bool = False
    cut_for: list[str] | None = None  # the patterns and checkers for which its output was kept, if not all of it was
    unkept: dict[str, int] = field(default_factory=dict)  # other files that it wrote, with their sizes
    objections: dict[str, str] = field(default_factory=dict)  # by each checker's hash; empty if it agreed
    is_guessed: bool = False  # from a row of release 0.1.0

    def as_json(self) -> str | None:
        stated = {key: value for key, value in asdict(self).items() if value or value == []}
        return None if self.is_guessed else json.dumps(stated, separators=(",", ":"))


def as_stored(facts: Facts, peer: Peer) -> tuple[Facts, Notes]:
    """The first verdict rests on what is stored, as any later one does. A checker may read any line."""
    patterns, streams, lacks_solutions = list(peer.all_patterns().values()), [], facts.lacks_solutions
    for pieces in (facts.stdout, facts.stderr):
        if not (peer.checker_hashes and pieces is facts.stdout):
            thinned = Thinned(_STORED_AT_EACH_END, patterns)
            for piece in pieces:
                thinned.add(*piece)
            pieces, lacks_solutions = thinned.pieces(), lacks_solutions or thinned.lacks_solutions
        streams.append(pieces)
    is_cut = any(CUT.search(text) for pieces in streams for _, text in pieces)
    cut_for = [*patterns, *["checker"] * bool(peer.checker_hashes)] if is_cut else None
    facts = facts._replace(stdout=streams[0], stderr=streams[1], lacks_solutions=lacks_solutions)
    return facts, Notes(facts.stopped, facts.counts_until, lacks_solutions, cut_for)


def columns_of(run_id: str | None, facts: Facts) -> dict[str, Any]:
    stdout, stderr = (_shown(text_of(pieces)) for pieces in (facts.stdout, facts.stderr))
    times = [[[len(text), seconds] for seconds, text in pieces] for pieces in (facts.stdout, facts.stderr)]
    return {
        "exit_code": facts.exit_code,
        "cpu_s": facts.cpu_s,
        "whole_s": facts.cpu_s,
        "wall_s": facts.wall_s,
        "waited_s": max(0, facts.wall_s - facts.cpu_s),
        "peak_memory_mb": facts.peak_memory_mb,
        "output": stdout + (f"\n[standard error]\n{stderr}" if stderr else ""),
        "whole_output": outputs.compressed(run_id, text_of(facts.stdout), text_of(facts.stderr), times),
    }


def _shown(text: str) -> str:
    if len(text) > 2 * _SHOWN_AT_EACH_END:
        text = f"{text[:_SHOWN_AT_EACH_END]}\n[more bytes cut]\n{text[-_SHOWN_AT_EACH_END:]}"
    return plain(text).encode(errors="replace").decode()


def recalled(row: dict[str, Any], results: Path) -> tuple[Facts, Notes] | None:
    """None for a failure that release 0.1.0 stored, which does not say how it came about."""
    output = outputs.read(results, row["output_at"])
    if row["facts"] and output.times:
        notes, exit_code = Notes(**{"stopped": None} | json.loads(row["facts"])), row["exit_code"]
        stdout, stderr = map(outputs.pieces_of, (output.stdout, output.stderr), output.times)
    elif row["status"] in FAILURES:
        return None
    else:
        (notes, exit_code, stdout), stderr = _guessed(row, output.stdout), [(0.0, output.stderr)]
    used = (row[name] for name in ("cpu_s", "wall_s", "peak_memory_mb", "timeout", "clock"))
    return Facts._make(
        (stdout, stderr, exit_code, *used, notes.stopped, notes.counts_until, notes.lacks_solutions)
    ), notes


def _guessed(row: dict[str, Any], stdout: str) -> tuple[Notes, int, list[Piece]]:
    """Release 0.1.0 kept the times of bounds alone, and no exit code."""
    times, now, pieces = (seconds for seconds, _ in json.loads(row["bounds"] or "[]")), 0.0, []
    for line in plain(stdout).splitlines(keepends=True):
        now = next(times, float("inf")) if re.match(r"(o[ \t]+|_objective = )[-+.\d]", line) else now
        pieces.append((now, line))
    is_stopped, bare = row["status"] == "TIMEOUT", re.search(r"(?m)^(UN)?SATISFIABLE\s*$", stdout)
    cut_for: list[str] | None = [] if CUT.search(stdout) else None
    notes = Notes("TIMEOUT" if is_stopped else None, row["timeout"], cut_for=cut_for, is_guessed=True)
    return notes, -15 if is_stopped else 0 if not bare else 20 if bare[1] else 10, pieces


def suffices(facts: Facts, notes: Notes, peer: Peer) -> bool:
    """Whether all that this description reads was kept. A statistic needs only its last match."""
    missing = (PurePosixPath(name) for name, size in notes.unkept.items() if size <= kept.MOST_BYTES)
    if any(file.match(pattern) for file in missing for pattern in peer.keep) or (notes.is_guessed and peer.keep):
        return False
    if notes.cut_for is None:
        return True
    end = plain(CUT.split(text_of(facts.stdout))[-1])
    needed = [
        pattern
        for key, pattern in peer.all_patterns().items()
        if not (key.startswith("statistics.") and re.search(pattern, end, re.MULTILINE))
    ]
    needed += ["checker" for checker in peer.checker_hashes.values() if checker not in notes.objections]
    return set(needed) <= set(notes.cut_for) and not notes.is_guessed
