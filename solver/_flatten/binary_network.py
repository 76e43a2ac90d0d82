"""The last step: binary constraints become tables of bits.

Unary constraints shrink the domains, all constraints on one pair become their intersection, and equal domains and
relations are stored once. A constraint that forbids nothing stays, because it carries a weight.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solver._flatten import effort
from solver._flatten.tabulate import allowed_values, packed_matrix, table_matrices
from solver._model import limits
from solver._model.binaries import NOBODY, Binaries, Indices
from solver._model.model import Model
from solver._model.rules import Rule, Table, Values
from solver._network.network import Listed, Network, Relation, as_array

_Key = tuple[int, int, int, bool]  # a rule, the domains of its variables, and whether these are in reverse
_SMALL_TABLE = 4096  # pairs of values, and tuples
_TABLES_AT_ONCE = 256
# In one table of a binary network, and in all its distinct ones. With more, it is searched as a mixed network.
_MOST_CELLS_IN_ONE, _MOST_CELLS = 2**26, 2**30


class _Relations:
    """Numbers relations, giving equal ones the same number."""

    def __init__(self) -> None:
        self.all: list[Relation] = []
        self._numbers: dict[tuple[int, int, bytes], int] = {}

    def number(self, relation: Relation) -> int:
        content = relation.rows.tobytes()
        number = self._numbers.setdefault((len(relation.rows), relation.columns, content), len(self.all))
        if number == len(self.all):
            self.all.append(Relation(np.ndarray(relation.rows.shape, np.uint8, content), relation.columns))
        return number


def is_small_enough(domains: Sequence[Listed], binaries: Binaries, widest: int) -> bool:
    if widest**2 <= _MOST_CELLS_IN_ONE and len(binaries) * widest**2 <= _MOST_CELLS:
        return True
    (distinct, domain_of), rows = _distinct(domains), binaries.rows()
    x, y, rule = rows[rows[:, 0] != rows[:, 1]].T
    keys = set(zip(rule.tolist(), domain_of[x].tolist(), domain_of[y].tolist(), strict=True))
    cells = [len(distinct[dx]) * len(distinct[dy]) for _, dx, dy in keys]
    return max(cells, default=0) <= _MOST_CELLS_IN_ONE and sum(cells) <= _MOST_CELLS


def tabulated_network(model: Model, domains: Sequence[Listed], binaries: Binaries, decomposed: set[str]) -> Network:
    """The domains are of the model's variables, and then of any auxiliary ones."""
    shrunk, consistent = apply_unary(domains, binaries)
    distinct, domain_of = _distinct(shrunk)
    rows = binaries.rows()
    binary = rows[rows[:, 0] != rows[:, 1]]
    effort.spend(effort.PAIR * len(binary))
    relations = _Relations()
    numbers = _tabulate(list(binaries.rules), binary, distinct, domain_of, relations)
    pairs, numbers = _merge(np.sort(binary[:, :2], axis=1), numbers, relations)
    used, relation_of = np.unique(numbers, return_inverse=True)
    return Network(
        names=model.names,
        decomposed=tuple(sorted(decomposed)),
        _domains=distinct,
        _domain_of=domain_of,
        _pairs=pairs,
        _relations=[relations.all[number] for number in used],
        _relation_of=relation_of.astype(np.int32),
        _contradictory=not (consistent and all(len(domain) for domain in distinct)),
        _model=model,
    )


def apply_unary(domains: Sequence[Listed], binaries: Binaries) -> tuple[list[Listed], bool]:
    """The domains that the unary constraints leave, and whether the constraints on no variable hold."""
    rows, rules = binaries.rows(), list(binaries.rules)
    left, consistent = list(domains), True
    for x, _, rule in rows[rows[:, 0] == rows[:, 1]].tolist():
        if x == NOBODY:
            consistent &= bool(allowed_values(rules[rule], np.zeros(1, np.int64))[0])
        elif len(left[x]):
            effort.spend(effort.VALUE * len(left[x]))
            values = as_array(left[x])
            left[x] = values[allowed_values(rules[rule], values)]
    return left, consistent


def _distinct(domains: Sequence[Listed]) -> tuple[list[Listed], Indices]:
    by_content: dict[bytes | range, int] = {}
    by_identity: dict[int, int] = {}
    for domain in domains:
        if id(domain) not in by_identity:
            content = domain if isinstance(domain, range) else domain.tobytes()
            by_identity[id(domain)] = by_content.setdefault(content, len(by_content))
    distinct = [one if isinstance(one, range) else np.frombuffer(one, np.int64) for one in by_content]
    return distinct, np.array([by_identity[id(domain)] for domain in domains], np.int32)


def _tabulate(
    rules: list[Rule], binary: Indices, listed: list[Listed], domain_of: Indices, into: _Relations
) -> Indices:
    """The relation of each constraint, with rows for its lower-numbered variable."""
    x, y, rule = binary.T
    keys = list(zip(rule.tolist(), domain_of[x].tolist(), domain_of[y].tolist(), (x > y).tolist(), strict=True))
    numbers = dict.fromkeys(keys, 0)
    cells = sum(len(listed[dx]) * len(listed[dy]) for _, dx, dy, _ in numbers)
    limits.TABLE_CELLS.check(cells)
    effort.spend(effort.CELL * cells)
    domains = {d: as_array(listed[d]) for d in {d for key in numbers for d in key[1:3]}}
    small = dict(_small_tables(rules, numbers, domains))
    for key in numbers:
        index, dx, dy, flipped = key
        if (relation := small.pop(key, None)) is None:
            relation = Relation(packed_matrix(rules[index], domains[dx], domains[dy]), len(domains[dy]))
            relation = relation.transposed() if flipped else relation
        numbers[key] = into.number(relation)
    return np.array([numbers[key] for key in keys], np.int32)


def _small_tables(
    rules: list[Rule], keys: Iterable[_Key], domains: dict[int, Values]
) -> Iterator[tuple[_Key, Relation]]:
    """Those over the same domains are tabulated together, since calling numpy costs more than their work."""
    alike: dict[tuple[int, int, bool], dict[int, Table]] = defaultdict(dict)
    for index, dx, dy, flipped in keys:
        rule, cells = rules[index], len(domains[dx]) * len(domains[dy])
        if isinstance(rule, Table) and cells and max(cells, len(rule.pairs)) <= _SMALL_TABLE:
            alike[dx, dy, flipped][index] = rule
    for (dx, dy, flipped), tables in alike.items():
        indices = list(tables)
        for at in range(0, len(indices), _TABLES_AT_ONCE):
            batch = indices[at : at + _TABLES_AT_ONCE]
            matrices = table_matrices([tables[index] for index in batch], domains[dx], domains[dy])
            matrices = matrices.transpose(0, 2, 1) if flipped else matrices
            for index, rows in zip(batch, np.packbits(matrices, axis=2, bitorder="little"), strict=True):
                yield (index, dx, dy, flipped), Relation(rows, matrices.shape[2])


def _merge(pairs: Indices, numbers: Indices, relations: _Relations) -> tuple[Indices, Indices]:
    codes = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
    _, first, constraint_of = np.unique(codes, return_index=True, return_inverse=True)
    merged = numbers[first]
    meets: dict[tuple[int, int], int] = {}
    cells = 0
    for again in np.flatnonzero(merged[constraint_of] != numbers):
        c = constraint_of[again]
        both = int(merged[c]), int(numbers[again])
        if both not in meets:
            one, other = (relations.all[number] for number in both)
            limits.TABLE_CELLS.check(cells := cells + len(one.rows) * one.columns)
            meets[both] = relations.number(Relation(one.rows & other.rows, one.columns))
        merged[c] = meets[both]
    return pairs[first], merged
