"""The definition of each constraint, on one assignment. A constraint with an undefined term is broken."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, islice, pairwise
from typing import Any

from solver._check.tables import Listing
from solver._check.terms import OPERATORS, Assignment, value_of
from solver._model import constraints
from solver._model.domain import Domain
from solver._model.expressions import Expression

_Box = list[tuple[int, int]]  # an origin and a length for each axis


class Judge:
    """Evaluates constraints, and keeps what it has indexed of the tables and automata that they share."""

    def __init__(self) -> None:
        # By identity. Each entry keeps the object that it was made from alive.
        self._listings: dict[int, Listing] = {}
        self._automata: dict[int, tuple[object, dict[tuple[str, int], list[str]]]] = {}

    def holds(self, c: constraints.Constraint, at: Assignment) -> bool:
        try:
            if isinstance(c, constraints.Extension):
                return self._extension(c, at)
            if isinstance(c, constraints.Regular):
                return self._regular(c, at)
            return _DEFINITIONS[type(c)](c, at)
        except ZeroDivisionError:
            return False

    def _extension(self, c: constraints.Extension, at: Assignment) -> bool:
        if id(c.tuples) not in self._listings:
            self._listings[id(c.tuples)] = Listing(c.tuples)
        return (_values(c.terms, at) in self._listings[id(c.tuples)]) == c.supports

    def _regular(self, c: constraints.Regular, at: Assignment) -> bool:
        if id(c.transitions) not in self._automata:
            targets = defaultdict(list)
            for source, value, target in c.transitions:
                targets[source, value].append(target)
            self._automata[id(c.transitions)] = c.transitions, targets
        _, following = self._automata[id(c.transitions)]
        states = {c.start}
        for value in _values(c.terms, at):
            states = {target for state in states for target in following.get((state, value), ())}
        return not states.isdisjoint(c.finals)


def _values(terms: Iterable[Expression], at: Assignment) -> list[int]:
    return [at[term] if isinstance(term, str) else value_of(term, at) for term in terms]


def _meets(value: int, condition: constraints.Condition, at: Assignment) -> bool:
    if isinstance(condition.operand, range | frozenset):
        return (value in condition.operand) == (condition.operator == "in")
    return bool(OPERATORS[condition.operator](value, value_of(condition.operand, at)))


def _intension(c: constraints.Intension, at: Assignment) -> bool:
    return value_of(c.expression, at) != 0


def _all_different(c: constraints.AllDifferent, at: Assignment) -> bool:
    excepted = set(_values(c.excepted, at))
    values = [value for value in _values(c.terms, at) if value not in excepted]
    return len(set(values)) == len(values)


def _different_lists(c: constraints.DifferentLists, at: Assignment) -> bool:
    rows = Counter(tuple(_values(terms, at)) for terms in c.lists)
    return {row for row, times in rows.items() if times > 1} <= set(map(tuple, c.excepted))


def _all_equal(c: constraints.AllEqual, at: Assignment) -> bool:
    return len(set(_values(c.terms, at)).difference(c.excepted)) <= 1


def _ordered(c: constraints.Ordered, at: Assignment) -> bool:
    values = _values(c.terms, at)
    steps = zip(values, _values(c.lengths, at), values[1:], strict=False)
    return all(OPERATORS[c.operator](a + length, b) for a, length, b in steps)


def _sum(c: constraints.Sum, at: Assignment) -> bool:
    products = (a * b for a, b in zip(_values(c.coefficients, at), _values(c.terms, at), strict=True))
    return _meets(sum(products), c.condition, at)


def _count(c: constraints.Count, at: Assignment) -> bool:
    counted = set(_values(c.values, at))
    return _meets(sum(value in counted for value in _values(c.terms, at)), c.condition, at)


def _n_values(c: constraints.NValues, at: Assignment) -> bool:
    return _meets(len(set(_values(c.terms, at)).difference(c.excepted)), c.condition, at)


def _cardinality(c: constraints.Cardinality, at: Assignment) -> bool:
    times, values = Counter(_values(c.terms, at)), _values(c.values, at)
    return (not c.closed or times.keys() <= set(values)) and all(
        times[value] in occurs if isinstance(occurs, range) else times[value] == value_of(occurs, at)
        for value, occurs in zip(values, c.occurs, strict=True)
    )


def _extremum(c: constraints.Extremum, at: Assignment) -> bool:
    values = _values(c.terms, at)
    return bool(values) and _meets(max(values) if c.is_maximum else min(values), c.condition, at)


def _element(c: constraints.Element, at: Assignment) -> bool:
    place = 0
    for index, start, length in zip(_values(c.indices, at), c.starts, c.lengths, strict=True):
        if not 0 <= index - start < length:
            return False
        place = place * length + index - start
    return _meets(_values(c.terms, at)[place], c.condition, at)


def _lex(c: constraints.Lex, at: Assignment) -> bool:
    return all(OPERATORS[c.operator](one, other) for one, other in pairwise(_values(terms, at) for terms in c.lists))


def _channel(c: constraints.Channel, at: Assignment) -> bool:
    first = dict(enumerate(_values(c.first, at), c.starts[0]))
    second = dict(enumerate(_values(c.second, at), c.starts[1]))
    return all(second.get(j) == i for i, j in first.items())  # between equally long lists, the reverse follows


def _channel_value(c: constraints.ChannelValue, at: Assignment) -> bool:
    return [i for i, value in enumerate(_values(c.terms, at), c.start) if value == 1] == [value_of(c.value, at)]


def _clause(c: constraints.Clause, at: Assignment) -> bool:
    true, false = _values(c.true, at), _values(c.false, at)
    return any(true) or not all(false)


def _no_overlap(c: constraints.NoOverlap, at: Assignment) -> bool:
    boxes = [
        list(zip(_values(origins, at), _values(lengths, at), strict=True))
        for origins, lengths in zip(c.origins, c.lengths, strict=True)
    ]
    if c.zero_ignored:
        boxes = [box for box in boxes if all(length != 0 for _, length in box)]
    return all(
        any(a + m <= b or b + n <= a for (a, m), (b, n) in zip(one, other, strict=True))
        for one, other in _near_each_other(boxes)
    )


def _near_each_other(boxes: list[_Box]) -> Iterator[tuple[_Box, _Box]]:
    """All pairs but those that are plainly apart along the axis on which they are most spread out."""
    axes = range(len(boxes[0]) if boxes else 0)
    axis = max(axes, key=lambda axis: len({box[axis][0] for box in boxes}), default=0)
    boxes = sorted(boxes, key=lambda box: box[axis])
    for i, box in enumerate(boxes):
        for j in range(i + 1, len(boxes)):
            if boxes[j][axis][0] >= sum(box[axis]):
                break
            yield box, boxes[j]


def _precedence(c: constraints.Precedence, at: Assignment) -> bool:
    first = {value: place for place, value in enumerate(dict.fromkeys(_values(c.terms, at)))}
    if isinstance(c.values, Domain):
        seen = [value for value in first if value in c.values]
        return seen == list(islice(c.values, len(seen))) and (not c.covered or len(seen) == c.values.size)
    return (not c.covered or set(c.values) <= first.keys()) and all(
        earlier in first and first[earlier] < first[later] for earlier, later in pairwise(c.values) if later in first
    )


def _loads(c: constraints.BinPacking | constraints.BinLoads, at: Assignment) -> Counter[int]:
    loads: Counter[int] = Counter()
    for chosen, size in zip(_values(c.terms, at), c.sizes, strict=True):
        loads[chosen] += size
    return loads


def _bin_packing(c: constraints.BinPacking, at: Assignment) -> bool:
    return all(_meets(load, c.condition, at) for load in _loads(c, at).values())


def _bin_loads(c: constraints.BinLoads, at: Assignment) -> bool:
    loads, values = _loads(c, at), _values(c.values, at)
    return all(0 <= chosen < len(values) for chosen in loads) and all(
        OPERATORS[c.operator](loads[chosen], value) for chosen, value in enumerate(values)
    )


def _cumulative(c: constraints.Cumulative, at: Assignment) -> bool:
    changes: Counter[int] = Counter()
    for origin, length, height in zip(*(_values(part, at) for part in (c.origins, c.lengths, c.heights)), strict=True):
        if length > 0:
            changes[origin] += height
            changes[origin + length] -= height
    loads = accumulate((changes[time] for time in sorted(changes)), initial=0)
    return all(_meets(load, c.condition, at) for load in loads)


def _circuit(c: constraints.Circuit, at: Assignment) -> bool:
    successor = {i: j for i, j in enumerate(_values(c.terms, at), c.start) if i != j}
    size = len(successor)
    if not size or (c.size is not None and value_of(c.size, at) != size):
        return False
    first = node = min(successor)
    while node in successor:
        node = successor.pop(node)
    return node == first and not successor


_DEFINITIONS: dict[type[constraints.Constraint], Callable[[Any, Assignment], bool]] = {
    constraints.Intension: _intension,
    constraints.AllDifferent: _all_different,
    constraints.DifferentLists: _different_lists,
    constraints.AllEqual: _all_equal,
    constraints.Ordered: _ordered,
    constraints.Sum: _sum,
    constraints.Count: _count,
    constraints.NValues: _n_values,
    constraints.Cardinality: _cardinality,
    constraints.Extremum: _extremum,
    constraints.Element: _element,
    constraints.Lex: _lex,
    constraints.Channel: _channel,
    constraints.ChannelValue: _channel_value,
    constraints.Clause: _clause,
    constraints.NoOverlap: _no_overlap,
    constraints.Precedence: _precedence,
    constraints.Cumulative: _cumulative,
    constraints.BinPacking: _bin_packing,
    constraints.BinLoads: _bin_loads,
    constraints.Circuit: _circuit,
}
