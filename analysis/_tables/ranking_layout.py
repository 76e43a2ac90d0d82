"""The ranking's columns by name, and the notes that go with each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from analysis._errors import ResultsError
from analysis._render.table import Cell, Table, figure
from analysis._results.keys import nearest
from analysis._results.metrics import metric_title
from analysis._statistics.gains import GAINS
from analysis._tables import scores, tested
from analysis._tables.tested import Row
from analysis._words import counted, some


class Measures(NamedTuple):
    time: str
    other: str | None  # a metric in place of the nodes
    is_count_asked_for: bool

    @property
    def counter(self) -> str:
        return self.other or "nodes"

    @property
    def ratio(self) -> str:
        return "metric_ratio" if self.other else "node_ratio"


SCORES = {
    "solved": "solved",
    "solved_runs": "solved runs",
    "optima": "optima",
    "best_bounds": "best bounds",
    "score": "score",
    "gap": "gap",
    "primal_integral": "primal integral",
    "par2": "PAR2",
    "par10": "PAR10",
    "metric_mean": "{metric}",
    "best_share": "best",
}
# A comparison's columns, each with the heading that it has under "against" and a baseline's name.
_OF_TIMES = {
    "compared": "both ran",
    "won_lost": "won/lost",
    "speedup": "speed-up",
    "speedup_interval": "95%",
    "speedup_p": "p",
    "solved_by_both": "both solved",
    "speedup_both_solved": "speed-up there",
}
_OF_COUNTS = {"ratio_instances": "counted", "ratio": "{metric} ratio", "ratio_interval": "95%", "ratio_p": "p"}
_OF_GAINS = {
    gain: {f"{gain}_gain": f"gain in {SCORES[gain]}", f"{gain}_gain_interval": "95%", f"{gain}_gain_p": "p"}
    for gain in GAINS
}
_OF_PAIRS = _OF_TIMES | _OF_COUNTS | {name: text for one in _OF_GAINS.values() for name, text in one.items()}
COLUMNS = (*SCORES, *_OF_PAIRS)
_EMPTY = Cell("-")


class _Column(NamedTuple):
    name: str
    group: str
    heading: str
    cells: list[Cell]


def check_columns(names: Sequence[str]) -> None:
    for name in (name for name in names if name not in COLUMNS):
        raise ResultsError(f"the ranking has no column {name!r}{nearest(name, COLUMNS)} (it has {', '.join(COLUMNS)})")


def for_print(parts: list[list[Row]], measures: Measures) -> list[str]:
    """The columns that a paper needs."""
    if "best_bounds" in parts[0][0]:
        gain = "primal_integral_gain" if "primal_integral" in parts[0][0] else "gap_gain"
        return ["solved", "best_bounds", "score", "gap", "primal_integral", "par2", gain, f"{gain}_p"]
    tests = (
        ["ratio", "ratio_p"] if measures.is_count_asked_for else ["won_lost", "speedup_interval"] * (len(parts) == 1)
    )
    chosen = {"solved", "solved_runs", "par2", "metric_mean", "speedup", "speedup_p", *tests}
    return [name for name in COLUMNS if name in chosen]


def cells_of(row: Row, ratio: str) -> dict[str, Cell]:
    """Those of a row's cells that have a figure. `ratio` is what the row calls its ratio of counts."""
    cells = {
        name: Cell(scores.written(name, row[name]), value=row[name])
        for name in (*scores.CRITERIA, "par10")
        if row.get(name) is not None
    }
    if row.get("metric_mean") is not None:
        cells["metric_mean"] = Cell(figure(row["metric_mean"]), value=row["metric_mean"])
    if row["best_share"] is not None:
        cells["best_share"] = Cell(f"{row['best_share']:.0%}", value=row["best_share"])
        cells["solved_runs"] = Cell(f"{row['solved_runs']}/{row['runs']}", value=row["solved_runs"])
    cells |= zip(_OF_TIMES, tested.time_cells(row, "speedup"), strict=True)
    cells |= zip(_OF_COUNTS, tested.count_cells(row, ratio), strict=True)
    for gain, names in _OF_GAINS.items():
        cells |= zip(names, tested.gain_cells(row, gain), strict=True)
    return {name: cell for name, cell in cells.items() if cell != _EMPTY}


def lay_out(blank: Table, parts: list[list[Row]], measures: Measures, names: Sequence[str] | None = None) -> Table:
    """`parts` are the same rows, against each baseline. A column that says nothing is left out."""
    check_columns(names or ())
    columns = [column for part in parts for column in _columns(part, measures, names, part is parts[0])]
    pairs = [row for part in parts for row in part if "compared" in row]
    if names is not None and not _OF_COUNTS.keys() & names:
        pairs = [row | {"uncounted": 0} for row in pairs]
    shown, against = {column.name for column in columns}, parts[0][0]["baseline"]
    runs = groupby(["", *(column.group for column in columns)])
    return replace(
        blank,
        title=blank.title + f", against {against}" * (names is None and against is not None),
        columns=["configuration", *(column.heading for column in columns)],
        rows=[[Cell(row["config"]), *(one.cells[place] for one in columns)] for place, row in enumerate(parts[0])],
        groups=[(group, len(list(run))) for group, run in runs] if shown - SCORES.keys() else [],
        notes=[
            *_on_scores(parts[0], shown, measures, blank.notes),
            *(note for part in parts if "speedup_p" in shown for note in _disagreement(part)),
            *_on_pairs(pairs, shown, measures),
        ],
    )


def _columns(part: list[Row], measures: Measures, names: Sequence[str] | None, is_first: bool) -> Iterator[_Column]:
    rows, idle = [cells_of(row, measures.ratio) for row in part], _idle(part, measures)
    wanted = sorted(dict.fromkeys(COLUMNS if names is None else names), key=_OF_PAIRS.__contains__)
    metric = metric_title(measures.other) if measures.other else "node"
    grouped = _grouped(f"{metric} ratio (>1 is {'less' if measures.other else 'fewer'})")
    for name in (name for name in wanted if name not in idle and any(name in row for row in rows)):
        cells = [row.get(name, _EMPTY) for row in rows]
        if name in _OF_PAIRS:
            alone = f"against {part[0]['baseline']}", _OF_PAIRS[name].format(metric=metric)
            yield _Column(name, *(grouped[name] if names is None else alone), cells)
        elif is_first:
            yield _Column(name, "", SCORES[name].format(metric=metric), cells)


def _grouped(ratio: str) -> dict[str, tuple[str, str]]:
    """The group and the heading of each column, in a table that has them all."""
    of_times = (group for group, span in tested.TIME_GROUPS for _ in range(span))
    found = dict(zip(_OF_TIMES, zip(of_times, tested.TIME_HEADINGS, strict=True), strict=True))
    found |= {name: (ratio, heading) for name, heading in zip(_OF_COUNTS, tested.COUNT_HEADINGS, strict=True)}
    for gain, names in _OF_GAINS.items():
        found |= {name: (names[f"{gain}_gain"], one) for name, one in zip(names, ("mean", "95%", "p"), strict=True)}
    return found


def _idle(part: list[Row], measures: Measures) -> set[str]:
    """The columns that would only repeat another, or count what never happened."""
    idle: set[str] = set()
    if not any(row["runs"] > row["instances"] for row in part[1:]):
        idle.add("solved_runs")
    if not part[0]["solved"]:
        idle.add("best_share")
    if not part[0]["solved"] and not any(row.get("wins") or row.get("losses") for row in part):
        idle.update(_OF_TIMES)
    if all(row.get(measures.ratio) is None for row in part):
        idle.update(_OF_COUNTS)
    return idle


def _on_scores(part: list[Row], shown: set[str], measures: Measures, left_out: list[str]) -> Iterator[str]:
    facts = part[0]
    yield (
        f"{counted(facts['instances'], 'instance')} that every configuration ran."
        + " PAR is in seconds, and counts a failure as a timeout." * bool(shown & {"par2", "par10"})
        + " Best is the share in the virtual best." * ("best_share" in shown)
    )
    yield from left_out
    if any(row["runs"] > row["instances"] for row in part[1:]):
        yield "An instance is solved if more than half of its runs are."
    if "optima" in facts:
        yield "An optimisation instance is solved by proving its optimum, or that it has no solution."
    if "best_bounds" in shown:
        yield "Best bounds counts the instances on which no other row found a better objective."
    if "score" in shown:
        yield "The score is the MiniZinc Challenge's, over all pairs of rows."
    if "gap" in shown:
        yield f"The gap is to the best known value, as a mean over {counted(facts['gap_instances'], 'instance')}."
    if "primal_integral" in shown:
        timed = counted(facts["primal_integral_instances"], "instance")
        yield f"The primal integral is the area under the gap up to the limit, in seconds, as a mean over {timed}."
    if measures.other and "metric_mean" in shown:
        yield f"The column {metric_title(measures.other)} is the mean over the instances that all solved with a value."


def _on_pairs(pairs: list[Row], shown: set[str], measures: Measures) -> list[str]:
    if not shown & _OF_PAIRS.keys():
        return []
    baselines = {row["baseline"] for row in pairs}
    return tested.explained(
        pairs,
        f"{baselines.pop() if len(baselines) == 1 else 'the baseline'}'s cost over the row's",
        time="speedup" if shown & _OF_TIMES.keys() else None,
        count=measures.ratio if shown & _OF_COUNTS.keys() else None,
        gains=[gain for gain, names in _OF_GAINS.items() if shown & names.keys()],
    )


def _disagreement(part: list[Row]) -> Iterator[str]:
    place = {row["config"]: number for number, row in enumerate(part)}
    base = place.get(part[0]["baseline"])
    marked = [row for row in part if base and row.get("speedup_significant")]
    if against := [row["config"] for row in marked if base and (row["speedup"] > 1) != (place[row["config"]] < base)]:
        yield (
            f"The scores and the speed-up over {part[0]['baseline']} disagree on {some(against)}. "
            "The scores are counts and means of the runs that all rows share. "
            "The speed-up weighs each of the pair's instances the same."
        )
