"""Checks the solutions that another solver printed, by the means that suit what it was given."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness._peers.checks.clauses import check_model, models_in, split_literals
from harness._peers.checks.instantiations import solutions_in
from harness._peers.checks.model_check import check_against
from harness._peers.checks.outcomes import IncompleteSolutionError, Right, UncheckableError
from harness._peers.checks.pseudo_boolean import check_assignment
from harness._peers.formats import format_of
from solver import InputError
from solver._api.models import Written, read, written
from solver._model.model import Model
from solver.instances import content_hash

# Each check reads the instance, so of very many solutions only the latest are checked. No other gives an objective.
_MOST_SOLUTIONS, _MOST_BYTES = 100, 2**26

_latest: dict[str, Model | None] = {}  # by content, since every run has its own copy of the file


class Rewrite(NamedTuple):
    model: Model
    written: Written

    @staticmethod
    def of(model: Model) -> "Rewrite":
        return Rewrite(model, written(model))


class Given(NamedTuple):
    """The instance as the solver was given it."""

    file: Path
    rewrite: Rewrite | None = None  # if that is what the file holds
    others: tuple[Path, ...] = ()  # the further files of the run


def checked_solutions(
    given: Given, lines: list[str], *, all_soft: bool = False, may_be_cut: bool = False
) -> list[Right]:
    """Empty if none could be checked. Raises `WrongSolutionError` if any is wrong.

    `lines` are without their v. With `may_be_cut`, the last solution is passed over unless it is whole.
    """
    kind = format_of(given.file)
    try:
        texts, check = _means(given, kind, lines, all_soft)
        most = max(2, min(_MOST_SOLUTIONS, _MOST_BYTES // max(1, given.file.stat().st_size)))
        found = list(map(check, list(dict.fromkeys(texts[::-1]))[1:most][::-1]))
        try:
            last = check(texts[-1])
        except IncompleteSolutionError:
            if may_be_cut:
                return found
            raise
        return [*found, last] if last.is_whole or not may_be_cut else found
    except UncheckableError:
        return []
    except IncompleteSolutionError:
        if kind:
            raise
        return []  # the other formats have no agreed way to write a solution


def _means(
    given: Given, kind: str | None, lines: list[str], all_soft: bool
) -> tuple[list[str], Callable[[str], Right]]:
    """The text of each solution, and what checks one."""
    if kind in ("cnf", "wcnf"):
        weighted = kind == "wcnf"
        check = partial(check_model, given.file, weighted=weighted, all_soft=all_soft and not weighted)
        return models_in(lines, given.file, weighted=weighted), check
    if kind == "opb":
        return split_literals([line.split() for line in lines]), partial(check_assignment, given.file)
    model = given.rewrite.model if given.rewrite else _model(given.file)
    names = given.rewrite.written.names if given.rewrite else None
    sizes = [len(model.names), len(names or model.names)]
    return solutions_in(lines, sizes), partial(check_against, model, written_names=names)


def _model(file: Path) -> Model:
    try:
        if (key := content_hash(file)) not in _latest:
            _latest.clear()
            _latest[key] = None  # a refusal is remembered too
            with warnings.catch_warnings(action="ignore"):
                _latest[key] = read(file)
    except (InputError, MemoryError):
        raise UncheckableError from None
    if (model := _latest[key]) is None:
        raise UncheckableError
    return model
