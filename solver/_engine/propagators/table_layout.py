"""Tables as bitsets of tuples. Those with the same tuples over the same domains share them."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._engine.inputs.prepare import Ints, Prepared, full_words, starts
from solver._errors import UnsupportedError
from solver._model.rules import STAR
from solver._network.flat_globals import FlatTable

_MOST_WORDS = 2**28
# Past these, further pairs of tables are left out of the strong pass.
_MOST_PROJECTED, _MOST_PARTNERS = 2**26, 256
_ANY = -1


class _Relation(NamedTuple):
    number: int
    bits: NDArray[np.int32]  # the tuples within the domains, as bits of those, or _ANY
    words: int
    with_value_at: list[int]


class Tables:
    def __init__(self, network: Prepared, scope_at: Ints, scope: NDArray[np.int32]) -> None:
        self._source, self._pool, self._pool_length = network.source, [np.zeros(0, np.int64)], 0
        self._known: dict[tuple[int, ...], _Relation] = {}
        self._domain_of = self._source._domain_of.tolist()
        self._tables = {g: one for g, one in enumerate(self._source._globals) if isinstance(one, FlatTable)}
        self._relations = {g: self._relation(one) for g, one in self._tables.items()}
        numbers, relations, arity = list(self._tables), list(self._relations.values()), np.diff(scope_at)
        is_table, words, tuples, negative = (np.zeros(len(arity), np.int64) for _ in range(4))
        is_table[numbers], words[numbers] = 1, [one.words for one in relations]
        tuples[numbers] = [len(one.bits) for one in relations]
        negative[numbers] = [not one.supports for one in self._tables.values()]
        in_table = np.repeat(is_table, arity) > 0
        with_value_at, sizes = np.zeros(len(scope), np.int64), network.sizes[scope] * in_table
        with_value_at[in_table] = [place for one in relations for place in one.with_value_at]

        widths = (sizes + 63) // 64
        cells_at = starts(1 + np.add.reduceat(widths, scope_at[:-1]) + words)
        reversible, live = np.zeros(cells_at[-1], np.int64), np.zeros(cells_at[-1], np.int32)
        reversible[cells_at[:-1]] = words
        before = starts(widths)
        seen_at = before[:-1] + np.repeat(cells_at[:-1] + 1 - before[scope_at[:-1]], arity)
        reversible[np.arange(before[-1]) + np.repeat(seen_at - before[:-1], widths)] = full_words(sizes)
        within = np.arange(words.sum()) - np.repeat(starts(words)[:-1], words)
        word_cells = within + np.repeat(cells_at[1:] - words, words)
        reversible[word_cells], live[word_cells] = full_words(tuples), within

        self.fields: dict[str, Any] = {"tuple_words": words, "is_negative": negative, "seen_at": seen_at}
        self.fields |= {"with_value": np.concatenate(self._pool), "with_value_at": with_value_at}
        self.fields |= {
            "last_word_at": starts(sizes),
            "reversible_at": cells_at,
            "reversible": reversible,
            "live": live,
        }
        self.lengths = {"last_word": int(sizes.sum()), "mask": int(words.max()), "is_filtered": len(arity)}
        self.most_changes = int(tuples.sum() + words.sum() + sizes.sum())  # each takes a tuple, a word or a value

    def _relation(self, table: FlatTable) -> _Relation:
        key = id(table.tuples), *map(self._domain_of.__getitem__, table.scope)
        if key not in self._known:
            domains = [self._source._domains[d] for d in key[1:]]
            bits, is_valid = np.empty(table.tuples.shape, np.int32), np.ones(len(table.tuples), np.bool_)
            for column, (values, domain) in enumerate(zip(table.tuples.T, domains, strict=True)):
                places = domain[:-1].searchsorted(values)
                is_valid &= (domain[places] == values) | (values == STAR)
                bits[:, column] = np.where(values == STAR, _ANY, places)
            bits = bits[is_valid]
            places_at = [self._add(column, len(domain)) for column, domain in zip(bits.T, domains, strict=True)]
            self._known[key] = _Relation(len(self._known), bits, -(-len(bits) // 64), places_at)
        return self._known[key]

    def _add(self, column: NDArray[np.int32], size: int) -> int:
        words, tuples = -(-len(column) // 64), np.arange(len(column))
        start, self._pool_length = self._pool_length, self._pool_length + (size + 1) * words
        if self._pool_length > _MOST_WORDS:
            raise UnsupportedError(f"the tables of three or more variables take more than {_MOST_WORDS:,} words")
        rows = np.zeros((size + 1) * words, np.int64)  # the last is the stars'
        np.add.at(rows, column.astype(np.int64) % (size + 1) * words + (tuples >> 6), np.int64(1) << (tuples & 63))
        by_value = rows.reshape(size + 1, words)
        self._pool.append((by_value | by_value[-1]).ravel())
        return start

    @cached_property
    def links(self) -> tuple[dict[str, Any], int]:
        """The fields of the strong pass, and the most projections of any pair. Conflicts and stars have no links."""
        tables = {g: one for g, one in self._tables.items() if one.supports}
        tables_of = defaultdict(list)
        for g, one in tables.items():
            for x in one.scope:
                tables_of[x].append(g)
        links, counts, arrays = [], np.zeros(len(self._source._globals), np.int64), [np.zeros(0, np.int64)]
        known: dict[Any, tuple[int, int] | None] = {}
        length = 0
        for g, one in tables.items():
            shared = Counter(other for x in one.scope for other in tables_of[x][:_MOST_PARTNERS])
            for other in (other for other, variables in shared.items() if variables > 1 and other != g):
                both = self._relations[g], self._relations[other]
                theirs = {x: column for column, x in enumerate(tables[other].scope)}
                pairs = tuple((column, theirs[x]) for column, x in enumerate(one.scope) if x in theirs)
                if (key := (both[0].number, both[1].number, pairs)) not in known:
                    sides = zip(both, zip(*pairs, strict=True), strict=True)
                    rows = np.concatenate([relation.bits[:, list(columns)] for relation, columns in sides])
                    known[key] = None
                    if length + len(rows) <= _MOST_PROJECTED and not (rows < 0).any():
                        arrays.append(_numbered(rows))
                        known[key], length = (length, length + len(both[0].bits)), length + len(rows)
                if places := known[key]:
                    links += [other, *places]
                    counts[g] += 1
        projection = np.concatenate(arrays).astype(np.int32)
        fields = {"links_at": starts(counts), "links": np.array(links, np.int64), "projection": projection}
        return fields, int(projection.max(initial=0)) + 1


def _numbered(rows: NDArray[np.int32]) -> Ints:
    """Equal rows get equal numbers, from 0."""
    numbers = np.zeros(len(rows), np.int64)
    for column in rows.T:
        numbers = np.unique(numbers << 32 | column, return_inverse=True)[1]
    return numbers
