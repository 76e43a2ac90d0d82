"""Tables as bitsets of tuples. Those with the same tuples over the same domains share them.

A table's numbers are its words of tuples, whether it lists conflicts, and whether it has stars. Then come, for each
place, where its rows start, the cell of its domain as last seen, and where its residues start in memory. A row has the
tuples with that value or a star, and a last one those with a star.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._engine.inputs.constraint_layout import CONSTANT, LINEAR, ON_VALUE, Given, Layout
from solver._engine.inputs.domain_layout import Ints, full_words, starts
from solver._model import limits
from solver._model.rules import STAR
from solver._network.flat_globals import FlatGlobal, FlatTable
from solver._network.network import Listed, Network, as_array

WORDS, IS_NEGATIVE, HAS_STARS, HEAD = range(4)
ROWS_AT, SEEN_AT, RESIDUES_AT, PARTS = range(4)
LIVE, VALID = 0, 1  # its cells: how many words are not 0, and then the words. The domains follow
IS_FILTERED, LIVE_WORDS = 0, 1  # its memory: no tuple went since all values were supported; the live words first
_MOST_PROJECTED, _MOST_PARTNERS = 2**26, 256  # past these, further pairs of tables are left out of the strong pass
_ANY = -1


def lay_out_table(c: FlatTable, given: Given) -> Layout:
    return given.once(("table", id(c.tuples), c.supports), c.scope, lambda: _layout(c, given))._replace(holes=c.scope)


def _layout(c: FlatTable, given: Given) -> Layout:
    positions = _positions(c, [given.domain(x) for x in c.scope])
    sizes, words = np.array([given.size[x] for x in c.scope]), -(-len(positions) // 64)
    rows_at = HEAD + PARTS * len(sizes) + words * starts(sizes + 1)
    given.table_words += int(rows_at[-1])
    limits.TABLE_WORDS.check(given.table_words)
    parts = [
        rows_at,
        VALID + words + starts((sizes + 63) // 64),
        LIVE_WORDS + words + starts((sizes + 1) * (words > 1)),
    ]
    rows = [_rows(column, size, words) for column, size in zip(positions.T, sizes, strict=True)]
    numbers = np.concatenate(
        [[words, not c.supports, (positions == _ANY).any()], np.column_stack(parts)[:-1].ravel(), *rows]
    )
    cells = np.concatenate([[words], full_words(np.append(len(positions), sizes))])
    memory = np.concatenate([[0], np.arange(words), np.zeros((sizes + 1).sum() * (words > 1), np.int64)])
    cost = CONSTANT if words <= 1 else LINEAR
    return Layout(
        ON_VALUE, cost, numbers, cells, memory, {"mask": words, "value_rows": int(sizes.max())}, needs_holes=True
    )


def _positions(c: FlatTable, domains: Sequence[Listed]) -> NDArray[np.int32]:
    """The tuples within the domains, as positions in those, or _ANY."""
    positions, is_valid = np.empty(c.tuples.shape, np.int32), np.ones(len(c.tuples), np.bool_)
    for column, (values, domain) in enumerate(zip(c.tuples.T, map(as_array, domains), strict=True)):
        places = domain[:-1].searchsorted(values)
        is_valid &= (domain[places] == values) | (values == STAR)
        positions[:, column] = np.where(values == STAR, _ANY, places)
    return positions[is_valid]


def _rows(column: NDArray[np.int32], size: int, words: int) -> Ints:
    tuples, rows = np.arange(len(column)), np.zeros((size + 1) * words, np.int64)
    np.add.at(rows, column.astype(np.int64) % (size + 1) * words + (tuples >> 6), np.int64(1) << (tuples & 63))
    by_value = rows.reshape(size + 1, words)
    found: Ints = (by_value | by_value[-1]).ravel()
    return found


def links_of(network: Network, constraints: Sequence[FlatGlobal]) -> dict[str, Ints]:
    """The fields of the strong pass. Conflicts and stars have no links."""
    tables = {g: one for g, one in enumerate(constraints) if isinstance(one, FlatTable) and one.supports}
    domain_of, tables_of = network._domain_of.tolist(), defaultdict(list)
    for g, one in tables.items():
        for x in one.scope:
            tables_of[x].append(g)
    kind_of = {g: (id(one.tuples), *map(domain_of.__getitem__, one.scope)) for g, one in tables.items()}
    positions = {
        kind: _positions(one, [network._domains[d] for d in kind[1:]])
        for kind, one in {kind_of[g]: one for g, one in tables.items()}.items()
    }
    links, counts, arrays, length = [], np.zeros(len(constraints), np.int64), [np.zeros(0, np.int64)], 0
    known: dict[Any, tuple[int, int] | None] = {}
    for g, one in tables.items():
        shared = Counter(
            other
            for x in one.scope
            for other in tables_of[x][:_MOST_PARTNERS]
            if len(network._domains[domain_of[x]]) > 1
        )
        for other in (other for other, variables in shared.items() if variables > 1 and other != g):
            theirs = {x: column for column, x in enumerate(tables[other].scope)}
            pairs = tuple((column, theirs[x]) for column, x in enumerate(one.scope) if x in theirs)
            if (key := (kind_of[g], kind_of[other], pairs)) not in known:
                sides = zip(key[:2], zip(*pairs, strict=True), strict=True)
                rows, known[key] = np.concatenate([positions[kind][:, list(columns)] for kind, columns in sides]), None
                if length + len(rows) <= _MOST_PROJECTED and not (rows < 0).any():
                    arrays.append(_numbered(rows))
                    known[key], length = (length, length + len(positions[kind_of[g]])), length + len(rows)
            if places := known[key]:
                links += [other, *places]
                counts[g] += 1
    return {"links_at": starts(counts), "links": np.array(links, np.int64), "projection": np.concatenate(arrays)}


def _numbered(rows: NDArray[np.int32]) -> Ints:
    """Equal rows get equal numbers, from 0."""
    numbers = np.zeros(len(rows), np.int64)
    for column in rows.T:
        numbers = np.unique(numbers << 32 | column, return_inverse=True)[1]
    return numbers
