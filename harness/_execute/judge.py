"""Gets a run its verdict, just after it was made or from what was stored of it, and runs the checkers for that."""

from pathlib import Path

from analysis.schema import FAILURES
from harness._common.errors import HarnessError
from harness._execute.inputs import Inputs, scratch, staged
from harness._execute.measure import Row
from harness._peers.checks.checker import objection_of
from harness._peers.facts import Facts
from harness._peers.judging.verdict import verdict
from harness._peers.peer import Peer
from harness._peers.stream import text_of
from harness._store import kept, records
from harness._store.records import Notes
from harness._suite.instance import Instance

_LATER_S = 0.001  # so that the new row is told from the old, and still says when the run was made


def judged(facts: Facts, notes: Notes, peer: Peer, inputs: Inputs, direction: str | None, folder: Path) -> Row:
    """`folder` has the solver's files. What a checker says joins the `notes`, since those files may not be kept."""

    def ask(role: str) -> str:
        if (checker := peer.checker_hashes[role]) not in notes.objections:
            output = text_of(facts.stdout).encode(errors="surrogateescape")
            files = {**inputs.files, "file": inputs.given.file}
            notes.objections[checker] = objection_of(getattr(peer, role), files, output, folder)
        return notes.objections[checker]

    return verdict(facts, peer, inputs.given, direction, ask) | {"facts": notes.as_json()}


def judged_again(stored: Row, instance: Instance, peer: Peer, results: Path) -> Row | None:
    """None if the run must be made again, since something that its verdict needs was not kept."""
    stored = stored | {"finished_at": (stored["finished_at"] or 0) + _LATER_S}
    if not stored["output_at"]:  # it never started, or is from a release that kept no output
        return stored if stored["status"] in FAILURES else None
    try:
        recalled = records.recalled(stored, results)
    except HarnessError:
        return None
    if not recalled or not records.suffices(*recalled, peer):
        return None
    facts, notes = recalled
    known = set(notes.objections)
    with scratch() as folder, scratch() as copies:
        is_whole = kept.restore(results, stored["kept"], folder) and not notes.unkept and not notes.is_guessed
        row = judged(facts, notes, peer, staged(instance, peer, copies), instance.direction, folder)
    rests_on_files = notes.is_guessed or notes.objections.keys() - known
    is_rejected = row["status"] in FAILURES or any(notes.objections[new] for new in notes.objections.keys() - known)
    return None if is_rejected and rests_on_files and not is_whole else stored | row
