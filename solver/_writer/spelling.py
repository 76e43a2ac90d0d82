"""Names, domains and lists as XCSP3 spells them."""

import re
from collections.abc import Iterable

from solver._model.domain import Domain
from solver._model.model import Model

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*_?[0-9]+\Z")


def own_names(model: Model) -> list[str]:
    """The variables' own if all are plainly valid in XCSP3, and otherwise x0, x1, ..."""
    is_plain = all(map(_IDENTIFIER.match, model.names))
    return list(model.names) if is_plain else [f"x{x}" for x in range(len(model.names))]


def free_prefix(names: Iterable[str]) -> str:
    """For further variables."""
    taken = [name for name in names if name.startswith("aux")]
    prefix = "aux"
    while any(name.startswith(prefix) for name in taken):
        prefix += "x"
    return prefix


def spelled_domain(domain: Domain) -> str:
    runs = domain.intervals()
    return " ".join(
        f"{low}..{high}" if high > low + 1 else " ".join(map(str, range(low, high + 1))) for low, high in runs
    )


def joined(words: Iterable[object]) -> str:
    return " ".join(map(str, words))
