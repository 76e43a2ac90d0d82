"""Graphs to colour."""

from collections.abc import Iterable
from itertools import combinations

from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._model.draft import Draft
from solver._model.rules import DIFFERENT


@needs(lambda order: 1 <= order <= 13, "order must be from 1 to 13")
@needs(lambda colors: colors >= 1, "colors must be 1 or more")
def mycielski(*, order: int, colors: int) -> Draft:
    """DIMACS's myciel graphs: no triangle, yet order + 1 colours are needed."""
    vertices, edges = 2, [(0, 1)]
    for _ in range(order - 1):
        shadows = [edge for u, v in edges for edge in ((u, v + vertices), (v, u + vertices))]
        edges += shadows + [(v + vertices, 2 * vertices) for v in range(vertices)]
        vertices = 2 * vertices + 1
    return _coloring(vertices, edges, colors)


@needs(lambda size: 1 <= size <= 60, "size must be from 1 to 60")
@needs(lambda colors: colors >= 1, "colors must be 1 or more")
def queen(*, size: int, colors: int) -> Draft:
    """The squares of a chessboard, joined by a queen's moves."""

    def attacks(u: int, v: int) -> bool:
        rows, columns = abs(u // size - v // size), abs(u % size - v % size)
        return rows == columns or not rows or not columns

    return _coloring(size**2, (edge for edge in combinations(range(size**2), 2) if attacks(*edge)), colors)


@needs(lambda vertices, edges: 2 * edges <= vertices * (vertices - 1), "there are more edges than pairs of vertices")
@needs(lambda colors: colors >= 1, "colors must be 1 or more")
def random_graph(*, vertices: int, edges: int, colors: int, seed: int = 0) -> Draft:
    """Edges drawn uniformly."""
    return _coloring(vertices, Chance(seed).pairs(vertices, edges), colors)


def _coloring(vertices: int, edges: Iterable[tuple[int, int]], colors: int) -> Draft:
    draft = Draft()
    draft.variables(vertices, colors)
    for u, v in edges:
        draft.post(DIFFERENT, u, v)
    return draft
