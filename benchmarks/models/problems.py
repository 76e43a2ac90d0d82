"""Problems in PyCSP3, one for each function. `python -m benchmarks.models` runs this file once for each instance.

All data are drawn from the last argument, which is a seed. A bound is a percentage of a simple lower one.
"""

import random
import sys
from itertools import combinations, pairwise, product

from pycsp3 import (
    AllDifferent,
    Automaton,
    BinPacking,
    Cardinality,
    Channel,
    Circuit,
    Count,
    Cumulative,
    LexIncreasing,
    Maximum,
    NoOverlap,
    NValues,
    Precedence,
    Sum,
    VarArray,
    abs,
    data,
    satisfy,
)


def job_shop(jobs: int, machines: int, percent: int, chance: random.Random) -> None:
    lengths = [[chance.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    routes = [chance.sample(range(machines), machines) for _ in range(jobs)]
    horizon = max(*map(sum, lengths), *map(sum, zip(*lengths, strict=True))) * percent // 100
    s = VarArray(size=[jobs, machines], dom=lambda j, m: range(horizon - lengths[j][m] + 1))
    satisfy(
        [s[j][a] + lengths[j][a] <= s[j][b] for j in range(jobs) for a, b in pairwise(routes[j])],
        [NoOverlap(origins=s[:, m], lengths=[row[m] for row in lengths]) for m in range(machines)],
    )


def open_shop(size: int, percent: int, chance: random.Random) -> None:
    """Every job and every machine has the same load."""
    lengths = [[100] * size for _ in range(size)]
    for _ in range(4 * size * size):
        (i, j), (a, b) = chance.sample(range(size), 2), chance.sample(range(size), 2)
        moved = chance.randrange(min(lengths[i][a], lengths[j][b]))
        for row, column, sign in ((i, a, -1), (j, b, -1), (i, b, 1), (j, a, 1)):
            lengths[row][column] += sign * moved
    s = VarArray(size=[size, size], dom=lambda j, m: range(size * percent - lengths[j][m] + 1))
    satisfy(
        [NoOverlap(origins=s[j], lengths=lengths[j]) for j in range(size)],
        [NoOverlap(origins=s[:, m], lengths=[row[m] for row in lengths]) for m in range(size)],
    )


def project(tasks: int, resources: int, percent: int, chance: random.Random) -> None:
    lengths = [chance.randint(1, 10) for _ in range(tasks)]
    heights = [[chance.choice([0, chance.randint(1, 10)]) for _ in range(tasks)] for _ in range(resources)]
    horizon = max(sum(map(int.__mul__, lengths, row)) for row in heights) * percent // (100 * 14)
    s = VarArray(size=tasks, dom=lambda i: range(horizon - lengths[i] + 1))
    satisfy(
        [s[i] + lengths[i] <= s[j] for i, j in combinations(range(tasks), 2) if chance.random() < 1.5 / tasks],
        [Cumulative(origins=s, lengths=lengths, heights=row) <= 14 for row in heights],
    )


def windows(tasks: int, percent: int, chance: random.Random) -> None:
    """One resource, and a time window for each task."""
    lengths, heights = ([chance.randint(1, most) for _ in range(tasks)] for most in (20, 4))
    horizon = sum(map(int.__mul__, lengths, heights)) * percent // (100 * 5)
    centres = [chance.randrange(horizon) for _ in range(tasks)]
    ends = [(max(0, one - horizon // 3), min(horizon, one + horizon // 3)) for one in centres]
    s = VarArray(size=tasks, dom=lambda i: range(ends[i][0], ends[i][1] - lengths[i] + 1))
    satisfy(Cumulative(origins=s, lengths=lengths, heights=heights) <= 5)


def squares(count: int, side: int, _: random.Random) -> None:
    x = VarArray(size=count, dom=lambda i: range(side - i))
    y = VarArray(size=count, dom=lambda i: range(side - i))
    satisfy(NoOverlap(origins=list(zip(x, y, strict=True)), lengths=[(i + 1, i + 1) for i in range(count)]))


def strip(count: int, width: int, percent: int, chance: random.Random) -> None:
    sizes = [(chance.randint(2, width // 2), chance.randint(2, width // 2)) for _ in range(count)]
    height = sum(w * h for w, h in sizes) * percent // (100 * width)
    x = VarArray(size=count, dom=lambda i: range(width - sizes[i][0] + 1))
    y = VarArray(size=count, dom=lambda i: range(height - sizes[i][1] + 1))
    satisfy(NoOverlap(origins=list(zip(x, y, strict=True)), lengths=sizes))


def bins(items: int, percent: int, chance: random.Random) -> None:
    sizes = sorted((chance.randint(20, 70) for _ in range(items)), reverse=True)
    x = VarArray(size=items, dom=range(-(-sum(sizes) * percent // (100 * 150))))
    satisfy(BinPacking(x, sizes=sizes) <= 150, Precedence(x))


def _blocks(clue: list[int]) -> Automaton:
    word = [cell for length in clue for cell in (0, *[1] * length)] or [0]
    moves = [(f"q{i}", cell, f"q{i + 1}") for i, cell in enumerate([*word[1:], 0])]
    moves += [(f"q{i}", 0, f"q{i}") for i, cell in enumerate([*word, 0]) if not cell and (i or clue)]
    return Automaton(start="q0", final=[f"q{len(word) - 1}", f"q{len(word)}"], transitions=moves)


def nonogram(size: int, percent: int, chance: random.Random) -> None:
    picture = [["#" if chance.randrange(100) < percent else " " for _ in range(size)] for _ in range(size)]
    x = VarArray(size=[size, size], dom=range(2))
    satisfy(
        [x[i] in _blocks(list(map(len, "".join(row).split()))) for i, row in enumerate(picture)],
        [x[:, j] in _blocks(list(map(len, "".join(row[j] for row in picture).split()))) for j in range(size)],
    )


def roster(workers: int, days: int, chance: random.Random) -> None:
    """Shifts come in runs of two to four and only move forwards, and rests (0) last two or three days."""
    moves = [("start", shift, f"s{shift}n1") for shift in range(4)]
    for shift, run in product(range(4), range(1, 5)):
        moves += [(f"s{shift}n{run}", shift, f"s{shift}n{run + 1}")] * (run < (4 if shift else 3))
        following = [0, *range(shift + 1, 4)] if shift else [1, 2, 3]
        moves += [(f"s{shift}n{run}", other, f"s{other}n1") for other in following if 2 <= run <= (4 if shift else 3)]
    rules = Automaton(start="start", final=sorted({target for _, _, target in moves}), transitions=moves)
    x = VarArray(size=[workers, days], dom=range(4))
    needs = [{shift: workers // 4 - chance.randint(0, 1) for shift in (1, 2, 3)} for _ in range(days)]
    satisfy(
        [row in rules for row in x],
        [Cardinality(x[:, day], occurrences=needs[day]) for day in range(days)],
        [Count(row, value=3) <= days // 4 for row in x],
    )


def knight(size: int, _: random.Random) -> None:
    cells = list(product(range(size), repeat=2))
    x = VarArray(
        size=len(cells),
        dom=lambda i: [j for j, (a, b) in enumerate(cells) if abs((a - cells[i][0]) * (b - cells[i][1])) == 2],
    )
    satisfy(Circuit(x))


def hamilton(nodes: int, arcs: int, chance: random.Random) -> None:
    """A hidden tour, and so many further arcs for each hundred nodes, all between nodes that lie close on it."""
    tour = chance.sample(range(nodes), nodes)
    successors = {node: {tour[(place + 1) % nodes]} for place, node in enumerate(tour)}
    for _ in range(nodes * arcs // 100):
        place = chance.randrange(nodes)
        successors[tour[place]].add(tour[(place + chance.choice([-1, 1]) * chance.randint(1, 12)) % nodes])
    x = VarArray(size=nodes, dom=lambda i: sorted(successors[i]))
    satisfy(Circuit(x))


def cars(count: int, classes: int, chance: random.Random) -> None:
    """The demand is that of a sequence that was built greedily."""
    rules = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    options = [(0,) * 5, *chance.sample(list(product(range(2), repeat=5))[1:], classes - 1)]
    line: list[int] = []
    for _ in range(count):
        fits = [
            kind
            for kind, has in enumerate(options)
            if all(has[o] + sum(options[one][o] for one in line[1 - q :]) <= p for o, (p, q) in enumerate(rules))
        ]
        line.append(chance.choice(fits[1:] or fits))
    x = VarArray(size=count, dom=range(classes))
    y = VarArray(size=[count, 5], dom=range(2))
    satisfy(
        Cardinality(x, occurrences={kind: line.count(kind) for kind in range(classes)}),
        [(x[i], *y[i]) in {(kind, *has) for kind, has in enumerate(options)} for i in range(count)],
        [Sum(y[i : i + q, o]) <= p for o, (p, q) in enumerate(rules) for i in range(count - q + 1)],
        [Sum(y[:, o]) == sum(options[kind][o] for kind in line) for o in range(5)],
    )


def design(points: int, blocks: int, per_point: int, per_block: int, meets: int, _: random.Random) -> None:
    x = VarArray(size=[points, blocks], dom=range(2))
    satisfy(
        [Sum(row) == per_point for row in x],
        [Sum(x[:, j]) == per_block for j in range(blocks)],
        [one * other == meets for one, other in combinations(x, 2)],
        LexIncreasing(x, matrix=True),
    )


def guards(size: int, queens: int, _: random.Random) -> None:
    """Each cell names the queen that dominates it."""
    cells = list(product(range(size), repeat=2))

    def attackers(i: int) -> list[int]:
        row, column = cells[i]
        return [j for j, (a, b) in enumerate(cells) if a == row or b == column or abs(a - row) == abs(b - column)]

    x = VarArray(size=len(cells), dom=attackers)
    satisfy(NValues(x) <= queens)


def league(teams: int, _: random.Random) -> None:
    weeks, periods, matches = teams - 1, teams // 2, list(combinations(range(teams), 2))
    home = VarArray(size=[weeks, periods], dom=range(teams))
    away = VarArray(size=[weeks, periods], dom=range(teams))
    match = VarArray(size=[weeks, periods], dom=range(len(matches)))
    table = {(*pair, number) for number, pair in enumerate(matches)}
    satisfy(
        AllDifferent(match),
        [(home[w][p], away[w][p], match[w][p]) in table for w, p in product(range(weeks), range(periods))],
        [AllDifferent(home[w] + away[w]) for w in range(weeks)],
        [
            Cardinality(home[:, p] + away[:, p], occurrences=dict.fromkeys(range(teams), range(1, 3)))
            for p in range(periods)
        ],
        [home[0][p] == 2 * p for p in range(periods)],
        [away[0][p] == 2 * p + 1 for p in range(periods)],
    )


def magic(size: int, _: random.Random) -> None:
    x = VarArray(size=[size, size], dom=range(1, size * size + 1))
    diagonals = [[x[i][i] for i in range(size)], [x[i][size - 1 - i] for i in range(size)]]
    lines = [*x, *(x[:, j] for j in range(size)), *diagonals]
    satisfy(AllDifferent(x), [Sum(line) == size * (size * size + 1) // 2 for line in lines])


def ruler(marks: int, length: int, _: random.Random) -> None:
    x = VarArray(size=marks, dom=range(length + 1))
    satisfy(x[0] == 0, [a < b for a, b in pairwise(x)], AllDifferent(b - a for a, b in combinations(x, 2)))


def graceful(clique: int, copies: int, _: random.Random) -> None:
    edges = [((i, a), (i, b)) for i in range(copies) for a, b in combinations(range(clique), 2)]
    edges += [((i, a), (i + 1, a)) for i in range(copies - 1) for a in range(clique)]
    x = VarArray(size=[copies, clique], dom=range(len(edges) + 1))
    satisfy(AllDifferent(x), AllDifferent(abs(x[i][a] - x[j][b]) for (i, a), (j, b) in edges))


def code(words: int, length: int, letters: int, distance: int, _: random.Random) -> None:
    x = VarArray(size=[words, length], dom=range(letters))
    satisfy(
        [Sum(a != b for a, b in zip(one, other, strict=True)) >= distance for one, other in combinations(x, 2)],
        LexIncreasing(x),
    )


def langford(copies: int, numbers: int, _: random.Random) -> None:
    place = VarArray(size=copies * numbers, dom=range(copies * numbers))
    holder = VarArray(size=copies * numbers, dom=range(copies * numbers))
    steps = product(range(numbers), range(copies - 1))
    satisfy(Channel(place, holder), [place[n * copies + c] + n + 2 == place[n * copies + c + 1] for n, c in steps])


def quasigroup(order: int, _: random.Random) -> None:
    """(a * b) * (b * a) = a."""
    x = VarArray(size=[order, order], dom=range(order))
    satisfy(
        AllDifferent(x, matrix=True),
        [x[a][a] == a for a in range(order)],
        [x[x[a][b], x[b][a]] == a for a, b in product(range(order), repeat=2) if a != b],
    )


def bandwidth(nodes: int, edges: int, width: int, chance: random.Random) -> None:
    x = VarArray(size=nodes, dom=range(nodes))
    pairs = chance.sample(list(combinations(range(nodes), 2)), edges)
    satisfy(AllDifferent(x), Maximum(abs(x[a] - x[b]) for a, b in pairs) == width)


if __name__ == "__main__":
    name, *numbers, seed = data
    vars(sys.modules[__name__])[name](*numbers, random.Random(seed))
