"""Tables as given: with constants and repeated variables among the terms, and with stars among the conflicts."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.terms import HUGE
from solver._model.constraints import Extension
from solver._model.expressions import Expression
from solver._model.rules import STAR, Table, Values
from solver._network.flat_globals import FlatTable

_EXPANDED = 2**22  # the most values that the stars of a table of conflicts are spelled out into


def flatten(flat: Flattener, constraint: Extension) -> None:
    terms = [term if isinstance(term, int) else flat.variable(term) for term in constraint.terms]
    names = list(dict.fromkeys(term for term in terms if isinstance(term, str)))
    tuples, supports = constraint.tuples, constraint.supports
    if len(names) < len(terms):
        places = {name: str(place) for place, name in enumerate(names)}
        pattern = tuple(term if isinstance(term, int) else places[term] for term in terms)
        key = "projected", id(tuples), pattern
        if key not in flat.cache:
            flat.cache[key] = _projected(tuples, pattern, len(names)), tuples  # kept, so that its id is not reused
        tuples = flat.cache[key][0]
    if not names or not len(tuples):
        if bool(len(tuples)) != supports:
            flat.require(0)
    elif len(names) <= 2 and flat.combinations(names) <= HUGE:
        rule = "rule", id(tuples), supports
        if rule not in flat.cache:
            flat.cache[rule] = Table(tuples[:, [0, -1]], supports), tuples
        flat.binaries.post(flat.cache[rule][0], flat.number(names[0]), flat.number(names[-1]))
    elif len(names) == 2:
        if ("padded", id(tuples)) not in flat.cache:
            flat.cache["padded", id(tuples)] = np.pad(tuples, ((0, 0), (0, 1))), tuples
        flat.post(Extension([*names, flat.fresh([0])], flat.cache["padded", id(tuples)][0], supports))
    elif supports:
        flat.add(FlatTable(tuple(map(flat.number, names)), tuples, supports=True))
    else:
        _forbid(flat, names, tuples)


def _projected(tuples: Values, pattern: tuple[int | str, ...], width: int) -> Values:
    """The tuples that agree with the pattern's constants and repeats, with one column for each variable."""
    columns = np.full((len(tuples), width), STAR, np.int64)
    kept = np.ones(len(tuples), np.bool_)
    for column, term in zip(tuples.reshape(-1, len(pattern)).T, pattern, strict=True):
        if isinstance(term, int):
            kept &= (column == term) | (column == STAR)
        else:
            earlier = columns[:, int(term)]
            kept &= (column == earlier) | (column == STAR) | (earlier == STAR)
            np.maximum(earlier, column, out=earlier)
    return columns[kept]


def _forbid(flat: Flattener, names: list[str], tuples: Values) -> None:
    if ("starred", id(tuples)) not in flat.cache:
        flat.cache["starred", id(tuples)] = bool((tuples == STAR).any()), tuples
    domains = [flat.values(name) for name in names] if flat.cache["starred", id(tuples)][0] else []
    key = "conflicts", id(tuples), *map(id, domains)
    if key not in flat.cache:
        flat.cache[key] = _spelled_out(tuples, domains) if domains else (_distinct(tuples), [])
    conflicts, starred = flat.cache[key]
    if len(conflicts):
        flat.add(FlatTable(tuple(map(flat.number, names)), conflicts, supports=False))
    for row in starred:
        differences: list[Expression] = [("ne", x, a) for x, a in zip(names, row, strict=True) if a != STAR]
        flat.require(("or", 0, *differences))


def _spelled_out(tuples: Values, domains: list[Values]) -> tuple[Values, list[list[int]]]:
    """Conflicts without stars, and the rows that stand for too many of those."""
    stars = tuples == STAR
    counts = np.exp2(np.minimum(stars @ np.log2([len(domain) for domain in domains]), 62))
    order = np.argsort(counts, kind="stable")
    fits = np.zeros(len(tuples), np.bool_)
    fits[order] = np.cumsum(counts[order] - 1) * len(domains) <= _EXPANDED
    rows = tuples[fits]
    for place, domain in enumerate(domains):
        starred = rows[:, place] == STAR
        spelled = np.repeat(rows[starred], len(domain), axis=0)
        spelled[:, place] = np.tile(domain, np.count_nonzero(starred))
        rows = np.concatenate([rows[~starred], spelled])
    return _distinct(rows), tuples[~fits].tolist()


def _distinct(tuples: Values) -> Values:
    rows = tuples[np.lexsort(tuples.T[::-1])]
    first = np.ones(len(rows), np.bool_)
    first[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return rows[first]
