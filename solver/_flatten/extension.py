"""Tables as given: with constants and repeated variables among the terms, and with stars among the conflicts."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.terms import as_domain
from solver._model.constraints import Extension
from solver._model.expressions import Expression
from solver._model.rules import STAR, Table, Values, ascending
from solver._network.flat_globals import FlatTable
from solver._network.network import Listed, as_array

_EXPANDED = 2**22  # the most values that the stars of a table of conflicts are spelled out into
_NARROW = 64  # a variable with more values is first cut down to those that the table mentions
_MOST_CELLS = 2**26  # in a table of bits for two variables
_LEAST_KEYED = 1024  # tuples. With a column that tells them all apart, so many are cheaper as pairs with that column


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
        return
    for place, name in enumerate(names):
        if len(flat.values(name)) > _NARROW:
            names[place] = _narrowed(flat, name, _column(flat, tuples, place), supports)
    if len(names) == 1:
        listed = _column(flat, tuples, 0)
        if listed[0] != STAR:
            flat.confine(names[0], as_domain(listed), is_inside=supports)
        elif not supports:
            flat.fail()
    elif len(names) == 2 and flat.combinations(names) <= _MOST_CELLS:
        if (rule := ("rule", id(tuples), supports)) not in flat.cache:
            flat.cache[rule] = Table(tuples, supports), tuples
        flat.binaries.post(flat.cache[rule][0], flat.number(names[0]), flat.number(names[1]))
    elif supports and (place := _key_column(flat, names, tuples)) >= 0:
        for other in (other for other in range(len(names)) if other != place):
            if (keyed := ("keyed", id(tuples), place, other)) not in flat.cache:
                flat.cache[keyed] = tuples[:, [place, other]]
            flat.post(Extension([names[place], names[other]], flat.cache[keyed], supports=True))
    elif supports:
        flat.add(FlatTable(tuple(map(flat.number, names)), tuples, supports=True))
    else:
        _forbid(flat, names, tuples)


def _column(flat: Flattener, tuples: Values, place: int) -> Values:
    """Its distinct values, of which the first may be STAR."""
    if (key := ("column", id(tuples), place)) not in flat.cache:
        flat.cache[key] = ascending(tuples[:, place]), tuples
    values: Values = flat.cache[key][0]
    return values


def _narrowed(flat: Flattener, name: str, listed: Values, supports: bool) -> str:
    if supports and listed[0] != STAR:
        flat.restrict(name, listed)
    return flat.with_bits(name, listed[listed != STAR])


def _key_column(flat: Flattener, names: list[str], tuples: Values) -> int:
    """Its place, or -1."""
    for place in range(len(names) if len(names) > 2 and len(tuples) >= _LEAST_KEYED else 0):
        if len(flat.values(names[place])) < _LEAST_KEYED:
            continue
        listed, widest = _column(flat, tuples, place), sorted(len(flat.values(name)) for name in names)[-2]
        if len(listed) == len(tuples) and listed[0] != STAR and widest * len(tuples) <= _MOST_CELLS:
            return place
    return -1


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


def _spelled_out(tuples: Values, domains: list[Listed]) -> tuple[Values, list[list[int]]]:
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
        spelled[:, place] = np.tile(as_array(domain), np.count_nonzero(starred))
        rows = np.concatenate([rows[~starred], spelled])
    return _distinct(rows), tuples[~fits].tolist()


def _distinct(tuples: Values) -> Values:
    rows = tuples[np.lexsort(tuples.T[::-1])]
    first = np.ones(len(rows), np.bool_)
    first[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return rows[first]
