"""Fits a table to a width, for the terminal and for LaTeX alike.

Headings wrap first, then names. If that is not enough, the table is split between columns, and every part repeats the
columns of names. Figures stay whole, and columns under one heading stay together where they can.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from analysis._render.table import Cell, Table
from analysis._render.words import Measure, broken, pieces, printable

_FOR_NAMES, _FOR_NAMES_IF_SPLIT = 0.4, 0.52  # the share of the width that names keep, if they need it
_FOR_A_HEADING = 0.25  # the most that a heading claims, as a share of the width
_HEADING_LINES = 3  # what a long heading aims for
_SLACK = 1e-6  # for rounding

Line = list[Cell]


class Space(NamedTuple):
    width: float
    gap: float  # between columns
    measure: Measure
    measure_bold: Measure


class Part(NamedTuple):
    """Some columns of a table, with every text already broken into lines."""

    widths: list[float]
    spans: list[int]  # how many columns each group covers
    groups: list[Line]  # a cell for each group
    headings: list[Line]
    rows: list[list[Line]]


class Fitting:
    def __init__(self, table: Table, space: Space) -> None:
        self._table, self._space = table, space
        count = len(table.columns)
        self._names, self._figures = list(range(min(table.labels, count))), list(range(table.labels, count))
        self._group = [group for group, (_, span) in enumerate(table.groups) for _ in range(span)]
        bodies = [max(map(self._cell_width, {row[c][:2] for row in table.rows}), default=0) for c in range(count)]
        self._natural = self._widths(bodies, space.measure)
        with_wrapped_headings = self._widths(bodies, self._wrapped_width)
        self._least = self._squeezed(with_wrapped_headings, _FOR_NAMES)
        if not self._fits(self._least, self._figures):
            self._least = self._squeezed(with_wrapped_headings, _FOR_NAMES_IF_SPLIT)

    def needs_no_wrapping(self) -> bool:
        return self._fits(self._natural, self._figures)

    def part_count(self) -> int:
        return len(self._split())

    def parts(self) -> list[Part]:
        return [self._part(figures) for figures in self._split()]

    def _cell_width(self, cell: tuple[str, bool]) -> float:
        text, bold = cell
        return (self._space.measure_bold if bold else self._space.measure)(printable(text))

    def _wrapped_width(self, heading: str) -> float:
        measure, most = self._space.measure, self._space.width * _FOR_A_HEADING
        longest = max((measure(piece.rstrip(" ")) for piece in pieces(heading, most, measure)), default=0)
        return min(most, max(longest, measure(heading) // _HEADING_LINES))

    def _widths(self, bodies: list[float], claim: Callable[[str], float]) -> list[float]:
        """Of each column, if each heading gets what it claims."""
        widths = [max(body, claim(printable(name))) for body, name in zip(bodies, self._table.columns, strict=True)]
        for name, columns in self._groups(range(len(widths))):
            widths[columns[0]] += max(0, claim(printable(name)) - self._total(widths, columns))
        return widths

    def _squeezed(self, widths: list[float], share: float) -> list[float]:
        """With the names in their share of the width, and no other column wider than the rest."""
        names = self._shared(self._names, self._space.width * share)
        rest = self._space.width - self._total(names, self._names) - self._space.gap
        return [names.get(c, min(width, rest)) for c, width in enumerate(widths)]

    def _groups(self, columns: Sequence[int]) -> list[tuple[str, list[int]]]:
        if not self._group:
            return []
        return [(self._table.groups[group][0], list(run)) for group, run in groupby(columns, self._group.__getitem__)]

    def _total(self, widths: Sequence[float] | dict[int, float], columns: Sequence[int]) -> float:
        return sum(widths[c] for c in columns) + self._space.gap * max(0, len(columns) - 1)

    def _fits(self, widths: list[float], figures: list[int]) -> bool:
        return self._total(widths, self._names + figures) <= self._space.width + _SLACK

    def _shared(self, columns: list[int], room: float) -> dict[int, float]:
        """Narrow columns get all that they need, and the wide ones equal shares of the rest."""
        room -= self._space.gap * (len(columns) - 1)
        widths = {}
        for done, c in enumerate(sorted(columns, key=self._natural.__getitem__)):
            share = room / (len(columns) - done)
            widths[c] = self._natural[c] if self._natural[c] <= share + _SLACK else max(1, share // 1)
            room -= widths[c]
        return widths

    def _split(self) -> list[list[int]]:
        """The columns of figures in each part: as few parts as possible, and then as even as possible."""
        units: list[list[int]] = []
        for name, columns in self._groups(self._figures) or [("", self._figures)]:
            units += [columns] if name and self._fits(self._least, columns) else [[c] for c in columns]
        packings = [self._packed(units, most) for most in range(1, len(self._figures) + 2)]
        return min(packings, key=len)

    def _packed(self, units: list[list[int]], most: int) -> list[list[int]]:
        parts: list[list[int]] = [[]]
        for unit in units:
            if parts[-1] and (len(parts[-1] + unit) > most or not self._fits(self._least, parts[-1] + unit)):
                parts.append([])
            parts[-1] += unit
        return parts

    def _widened(self, figures: list[int]) -> dict[int, float]:
        """Room to spare goes to the names, and then to the headings."""
        widths = {c: self._least[c] for c in figures}
        widths |= self._shared(self._names, self._space.width - sum(w + self._space.gap for w in widths.values()))
        for done, c in enumerate(sorted(figures, key=lambda c: self._natural[c] - widths[c])):
            spare = max(0, self._space.width - self._total(widths, list(widths)))
            widths[c] = min(self._natural[c], widths[c] + spare // (len(figures) - done))
        return widths

    def _part(self, figures: list[int]) -> Part:
        columns, by_column = self._names + figures, self._widened(figures)
        widths, groups = [by_column[c] for c in columns], self._groups(columns)
        spanned = [self._total(by_column, run) for _, run in groups]
        return Part(
            widths,
            [len(run) for _, run in groups],
            self._lines([Cell(name) for name, _ in groups], spanned, at_bottom=True)
            if any(name for name, _ in groups)
            else [],
            self._lines([Cell(self._table.columns[c]) for c in columns], widths, at_bottom=True),
            [self._lines([row[c] for c in columns], widths) for row in self._table.rows],
        )

    def _lines(self, cells: list[Cell], widths: list[float], *, at_bottom: bool = False) -> list[Line]:
        stacks = []
        for cell, width in zip(cells, widths, strict=True):
            measure = self._space.measure_bold if cell.bold else self._space.measure
            stacks.append([Cell(text, cell.bold) for text in broken(printable(cell.text), width + _SLACK, measure)])
        height = max(map(len, stacks), default=0)
        for stack in stacks:
            at = 0 if at_bottom else len(stack)
            stack[at:at] = [Cell("")] * (height - len(stack))
        return [list(line) for line in zip(*stacks, strict=True)]
