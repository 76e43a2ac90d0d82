"""Tables, with their tuples sorted, distinct and within the domains, as other solvers' parsers expect them."""

from collections.abc import Sequence

import numpy as np

from solver._model.domain import Domain
from solver._model.rules import STAR, Values
from solver._writer.spelling import joined, spelled_domain

# Other solvers find cliques of these. As tables, ACE 2.6 gives wrong solutions for quasigroups with filled cells.
DIFFERENT = "<intension> ne(%0,%1) </intension>"


class PlainlyFalseError(Exception):
    """A constraint allows nothing, in a way that other solvers' parsers may not take."""


def template(tuples: Values, firsts: tuple[int, ...], domains: Sequence[Domain], *, supports: bool) -> str | None:
    """Of a group, or None if it forbids nothing. `firsts` has for each column the first one with its variable."""
    rows, domains = _possible(tuples, firsts, domains), [domains[place] for place in dict.fromkeys(firsts)]
    if not len(rows) and supports:
        raise PlainlyFalseError
    if not len(rows):
        return None
    if len(domains) == 2 and _is_different(rows, *domains, supports=supports):
        return DIFFERENT
    if len(domains) == 1:
        listed = spelled_domain(domains[0] if STAR in rows else Domain.of(rows.ravel().tolist()))
    else:
        listed = "".join(f"({','.join(map(str, row))})" for row in rows.tolist()).replace(str(STAR), "*")
    tag, places = "supports" if supports else "conflicts", joined(f"%{place}" for place in range(len(domains)))
    return f"<extension> <list> {places} </list> <{tag}> {listed} </{tag}> </extension>"


def _possible(tuples: Values, firsts: tuple[int, ...], domains: Sequence[Domain]) -> Values:
    """With one column for a variable that is repeated."""
    rows, kept = tuples.copy(), np.ones(len(tuples), np.bool_)
    for place, (first, domain) in enumerate(zip(firsts, domains, strict=True)):
        column, earlier = tuples[:, place], rows[:, first]
        kept &= (column == STAR) | (domain.holds(column) & ((column == earlier) | (earlier == STAR)))
        np.maximum(earlier, column, out=earlier)  # a star is lower than every value
    return np.unique(rows[kept][:, list(dict.fromkeys(firsts))], axis=0)


def _is_different(rows: Values, xs: Domain, ys: Domain, *, supports: bool) -> bool:
    if STAR in rows or ((rows[:, 0] == rows[:, 1]) == supports).any():
        return False
    common = xs.size + ys.size - Domain.union([xs, ys]).size
    return len(rows) == (xs.size * ys.size - common if supports else common)
