"""The words in which tables say how a run ended, and what several of them say together."""

import re
import warnings
from functools import lru_cache

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._files.spelling import as_word
from analysis._words import counted
from analysis.schema import ANSWERS, UNSOLVED

_WORDS = {
    "SAT": "sat satisfiable sat_verified",
    "UNSAT": "unsat unsatisfiable unsat_verified",
    "OPTIMUM": "optimum optimum_found optimal optimal_solution opt",
    "SOLVED": "ok solved complete completed success finished done",
    "TIMEOUT": "timeout time_out timed_out timedout to t/o t.o. tle time_limit timelimit time_limit_exceeded "
    "out_of_time unknown starexec_unknown unsolved indeterminate indet",
    "MEMOUT": "memout mem_out mo m/o m.o. mle oom out_of_memory memory_out memory_limit memory_limit_exceeded",
    "CRASHED": "crashed crash segfault segmentation_fault abort aborted killed",
    "HUNG": "hung",
    "ERROR": "error err fail failed failure exception other not_applicable unsupported run_script_error",
}
_STATUSES = {word: status for status, words in _WORDS.items() for word in words.split()}
_DIRECTIONS = {end + rest: f"{end}imise" for end in ("min", "max") for rest in ("", "imise", "imize", "imum")}
_WRONG = re.compile(r"((un)?sat_)?(incorrect|wrong|invalid|rejected|not_verified)(_(answer|solution|proof|cert\w*))?")


@lru_cache(maxsize=256)
def _word(text: str) -> str:
    """Without the `s` of a solver's answer line, or a remark as in `timeout (cpu)`."""
    return re.sub(r"^s_|_?\(.*\)$", "", as_word(text))


def _is_wrong(text: str) -> bool:
    return any(_WRONG.fullmatch(_word(part)) for part in re.split(r"[()]", text))


def status_of(text: str) -> str:
    if _is_wrong(text):
        return "ERROR"
    if _word(text) not in _STATUSES:
        raise ValueError("should be SAT, UNSAT, OPTIMUM or TIMEOUT, or a word such as ok, memout or crash")
    return _STATUSES[_word(text)]


def direction_of(text: str) -> str:
    if text.lower() not in _DIRECTIONS:
        raise ValueError("should be minimise or maximise")
    return _DIRECTIONS[text.lower()]


def warn_of_blanks(rows: pl.DataFrame, source: str) -> None:
    """A table may state only what went wrong. But where it states answers too, a blank may mean that there was none."""
    blank = rows.filter(pl.col("status").is_null(), pl.col("cpu_s").is_not_null()) if rows["status"].has_nulls() else ()
    if len(blank) and not rows["status"].is_in(UNSOLVED).all():
        warnings.warn(
            f"{source} states answers, but has no status for {counted(len(blank), 'run')} with a time. "
            "Within the limit those count as solved; if they gave no answer, write UNKNOWN",
            ResultsWarning,
            stacklevel=3,
        )


def in_our_words(rows: pl.DataFrame) -> pl.DataFrame:
    """A user's own frame may have any of the words that a file may."""
    for name, read in (("status", status_of), ("expect", expectation), ("direction", direction_of)):
        ours = {}
        for text in rows[name].drop_nulls().unique():
            try:
                ours[text] = read(text)
            except ValueError as error:
                raise ResultsError(f"{name} {text[:40]!r} {error}") from None
        if any(text != word for text, word in ours.items()):
            rows = rows.with_columns(pl.col(name).replace(ours))
    warn_of_blanks(rows, "a table")
    return rows


def is_verified(status: str | None, texts: list[str]) -> bool | None:
    """True if the table says that the run's solution was checked."""
    return (status == "SAT" and "sat_verified" in map(_word, texts)) or None


def expectation(text: str) -> str:
    if (status := _STATUSES.get(_word(text), "SOLVED")) == "SOLVED":
        raise ValueError("should be SAT, UNSAT, OPTIMUM or TIMEOUT")
    return status


def verdict(status: str | None, result: str | None, verifier: str | None) -> tuple[str | None, str | None]:
    """A run's status and the cause of its failure. A text is None where the file has no such column.

    A wrong answer outweighs a failure, that a timeout, and that an answer. A verifier can only refute: an answer that
    it failed to check stands.
    """
    for text in filter(None, (status, result, verifier)):
        if _is_wrong(text):
            return "ERROR", f"gave a wrong answer ({text})"
    said = {status_of(text): text for text in (result, status) if text}
    if "UNSAT" in said and said.keys() & {"SAT", "OPTIMUM"}:
        raise ValueError(f"the status {status!r} contradicts the result {result!r}")
    if said.keys() == {"SOLVED"} and result == "":
        return "TIMEOUT", None
    ended = next((name for name in (*UNSOLVED[::-1], *ANSWERS[::-1], "SOLVED") if name in said), None)
    return ended, f"ended as {said[ended]}" if ended == "ERROR" and _word(said[ended]) != "error" else None
