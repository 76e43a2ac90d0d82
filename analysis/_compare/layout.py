"""Lays out the frames of a comparison for reading."""

from typing import Any

import polars as pl

from analysis._compare.matching import SIDES
from analysis._compare.scores import CONFIG, WORST
from analysis._render.table import Cell, Table, Tables, figure
from analysis._results.metrics import TIMES
from analysis._results.runs import setting
from analysis._tables import tested

_MOST_ANSWERS = 20  # listed for each configuration
Row = dict[str, Any]


def _number(value: float | None) -> Cell:
    if value is None:
        return Cell("-")
    return Cell(f"{value:,}" if isinstance(value, int) else figure(value), value=value)


def _by_setting(data: pl.DataFrame, pairs: pl.DataFrame) -> list[tuple[str, pl.DataFrame]]:
    return [
        (setting(part["restarts"][0], pairs), part)
        for part in data.sort("restarts", maintain_order=True).partition_by("restarts")
    ]


def _first(part: pl.DataFrame, most: int) -> tuple[list[Row], list[str]]:
    kept = part.filter(pl.int_range(pl.len()).over("config") < most)
    note = (
        f"At most {most} for each configuration are shown, of {len(part):,} in all; a report's CSV file has them all."
    )
    return kept.to_dicts(), [note] * (len(kept) < len(part))


def summary(data: pl.DataFrame, metric: str) -> Tables:
    def scores(row: Row) -> list[Cell]:
        names = ("runs", "solved_before", "solved_after", "par2_before", "par2_after")
        return [Cell(row["config"]), *(_number(row[name]) for name in names)]

    def changes(row: Row) -> list[Cell]:
        ratio = tested.time_cells(row, "speedup") if time else tested.count_cells(row, "speedup")
        return [Cell(row["config"]), *ratio, _number(row["changed_answers"]), _number(row["changed_counters"])]

    time, count = ("speedup", None) if metric in TIMES else (None, "speedup")
    headings = tested.TIME_HEADINGS if time else tested.COUNT_HEADINGS
    groups = tested.TIME_GROUPS if time else [("ratio (>1 is less)", len(headings))]
    shown = []
    for name, part in _by_setting(data, data):
        shown += [
            Table(
                f"Before and after{name}",
                ["configuration", "runs", *SIDES, *SIDES],
                list(map(scores, part.to_dicts())),
                [("", 2), ("solved", 2), ("PAR2", 2)],
                ["PAR2 is the mean time in seconds, with an unsolved run counting as twice the limit."],
            ),
            Table(
                f"Speed-up in {'CPU time' if metric == 'cpu_s' else metric}{name}",
                ["configuration", *headings, "answers", "counters"],
                list(map(changes, part.to_dicts())),
                [("", 1), *groups, ("runs with changed", 2)],
                tested.explained(part.to_dicts(), "the cost before over the cost after", time=time, count=count),
            ),
        ]
    return Tables(data, shown)


def regressions(data: pl.DataFrame, pairs: pl.DataFrame, metric: str) -> Tables:
    def cost(value: float | None) -> Cell:
        return _number(int(value) if value is not None and metric not in TIMES and value % 1 == 0 else value)

    def cells(row: Row) -> list[Cell]:
        names = [Cell(row["config"]), Cell(row["instance"])]
        return [*names, _number(row["lost"]), cost(row["before"]), cost(row["after"]), _number(row["slowdown"])]

    shown = []
    for name, part in _by_setting(data, pairs):
        rows, notes = _first(part, WORST)
        meaning = f"Lost runs were solved only before. The rest is the median {metric} of the runs that both solved."
        columns = ["configuration", "instance", "lost", *SIDES, "ratio"]
        shown.append(Table(f"Worst regressions{name}", columns, list(map(cells, rows)), [], [meaning, *notes], 2))
    return Tables(data, shown)


def answers(data: pl.DataFrame, pairs: pl.DataFrame) -> Tables:
    def answer(row: Row, side: str) -> str:
        objective = row[f"objective_{side}"]
        return str(row[f"status_{side}"]) + ("" if objective is None else f" {objective!r}".removesuffix(".0"))

    def cells(row: Row) -> list[Cell]:
        texts = [row["config"], row["instance"], str(row["seed"]), *(answer(row, s) for s in SIDES), row["change"]]
        return list(map(Cell, texts))

    shown = []
    for name, part in _by_setting(data, pairs):
        rows, notes = _first(part, _MOST_ANSWERS)
        columns = ["configuration", "instance", "seed", *SIDES, "change"]
        shown.append(Table(f"Changed answers{name}", columns, list(map(cells, rows)), [], notes, len(columns)))
    return Tables(data, shown)


def counters(data: pl.DataFrame, pairs: pl.DataFrame) -> Tables:
    gap = (pl.col("after").cast(pl.Float64) - pl.col("before")).abs()
    largest = data.group_by(*CONFIG, "counter", maintain_order=True).agg(
        pl.col("instance").get(gap.arg_max()), pl.col(*SIDES).get(gap.arg_max()), runs=pl.len()
    )
    shown = [
        Table(
            f"Changed counters{name}",
            ["configuration", "counter", "instance", *SIDES, "runs"],
            [[*map(Cell, row[:3]), *map(_number, row[3:])] for row in part.drop("restarts").rows()],
            notes=["Each counter's largest change, and in how many of the runs that both solved it changed."],
            labels=3,
        )
        for name, part in _by_setting(largest, pairs)
    ]
    return Tables(data, shown)
