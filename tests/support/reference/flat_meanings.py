"""What each kind of flat constraint means, on a value for each place of its scope."""

from collections import Counter
from itertools import combinations, product

from solver._model.rules import STAR


def _table(c, row):
    return any(all(a in (b, STAR) for a, b in zip(one, row, strict=True)) for one in c.tuples.tolist()) == c.supports


def _all_different(c, row):
    values = [a for a in row if a not in getattr(c, "details", ())]
    return len(set(values)) == len(values)


def _lex(c, row):
    one, other = row[: len(row) // 2], row[len(row) // 2 :]
    return one <= other if c.details[0] else one < other


def _precedence(c, row):
    values, covered = c.details
    firsts = [a for a in dict.fromkeys(row) if a in values]
    return firsts == values[: len(values) if covered else len(firsts)]


def _channel(c, row):
    n, _, second_at, first_start, second_start = c.details
    return all(row[second_at + row[i] - second_start] == first_start + i for i in range(n))


def _loads(c, row):
    (sizes, bins), loads = c.details, Counter()
    for size, chosen in zip(sizes, row, strict=False):
        loads[chosen] += size
    return [loads[one] for one in bins] == list(row[len(sizes) :])


def _regular(c, row):
    states = set(c.details[0][:, 0].tolist())
    for layer, value in zip(c.details, row, strict=True):
        states = {target for source, a, target in layer.tolist() if source in states and a == value}
    return bool(states)


def _circuit(c, row):
    successor = {i: a - c.details[0] for i, a in enumerate(row) if a - c.details[0] != i}
    first = node = min(successor, default=None)
    while node in successor:
        node = successor.pop(node)
    return first is not None and node == first and not successor


def _cumulative(c, row):
    n = len(row) // 3
    tasks = list(zip(row[:n], row[n : 2 * n], row[2 * n :], strict=False))
    return all(sum(h for s, length, h in tasks if s <= time < s + length) <= row[-1] for time in row[:n])


def boxes_of(c, items):
    """For each box, its origin and length along each axis."""
    n, axes = c.details[:2]
    return [[(items[box * axes + axis], items[(n + box) * axes + axis]) for axis in range(axes)] for box in range(n)]


def _no_overlap(c, row):
    boxes = [box for box in boxes_of(c, row) if not c.details[2] or all(length for _, length in box)]
    return all(
        any(a + m <= b or b + n <= a for (a, m), (b, n) in zip(*pair, strict=True)) for pair in combinations(boxes, 2)
    )


def _different_lists(c, row):
    length, _, *excepted = c.details
    times = Counter(row[at : at + length] for at in range(0, len(row), length))
    allowed = {tuple(excepted[at : at + length]) for at in range(0, len(excepted), length)}
    return all(count == 1 or one in allowed for one, count in times.items())


MEANINGS = {
    "table": _table,
    "all_different": _all_different,
    "sum": lambda c, row: c.low <= sum(map(int.__mul__, c.coefficients, row)) <= c.high,
    "element": lambda c, row: row[1] == row[2 + row[0] - c.start],
    "less": lambda c, row: row[0] <= row[1] + c.details[0] if row[2] else row[1] <= row[0] + c.details[1],
    "equal": lambda c, row: (row[0] == row[1] + c.details[0]) == (row[2] == c.details[1]),
    "member": lambda c, row: (row[0] in c.details[0]) == (row[1] == c.details[1]),
    "clause": lambda c, row: (row[0] == c.details[0]) == any(map(int.__eq__, row[1:], c.details[1:])),
    "arithmetic": lambda c, row: row[2] == (row[0] * row[1] if c.details == "mul" else abs(row[0] - row[1])),
    "extremum": lambda c, row: row[0] == (max if c.details[0] > 0 else min)(row[1:]),
    "lex": _lex,
    "precedence": _precedence,
    "channel": _channel,
    "count": lambda c, row: sum(a in c.details for a in row[:-1]) == row[-1],
    "cardinality": _loads,
    "n_values": lambda c, row: len(set(row[:-1]).difference(c.details)) == row[-1],
    "bin_packing": _loads,
    "regular": _regular,
    "circuit": _circuit,
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "different_lists": _different_lists,
}


def holds(c, row):
    return MEANINGS[c.kind](c, tuple(row))


def satisfying(c, domains):
    """`domains` are by place."""
    if c.kind != "table":
        return [row for row in product(*domains) if holds(c, row)]
    listed = set()
    for row in c.tuples.tolist():
        listed.update(product(*(domain if a == STAR else [a] for domain, a in zip(domains, row, strict=True))))
    return [row for row in product(*domains) if (row in listed) == c.supports]
