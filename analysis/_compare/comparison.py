"""`compare`, and the verdict that a solver's own CI wants of it."""

import os
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from analysis._compare import layout, scores
from analysis._compare.matching import READ, earlier_versions, matched
from analysis._compare.one_limit import UNEVEN
from analysis._compare.pairs import BOTH_SOLVED, paired
from analysis._errors import ResultsError
from analysis._files.imported import with_limits
from analysis._files.load import read_paths
from analysis._problems.checks import Problem
from analysis._render.table import Tables
from analysis.schema import completed

Results = pl.DataFrame | str | os.PathLike[str]


class Comparison(Tables):
    """`data` has a row for each configuration, and `shown` has every table."""

    parts: dict[str, Tables]  # summary, regressions, answers and counters, each with all its rows
    runs: pl.DataFrame  # a row for each run that was compared
    problems: list[Problem]  # contradictions first

    def worse_than(self, ratio: float) -> list[str]:
        """Says which configuration solves fewer, has worse bounds, or costs over `ratio` times as much."""
        found = []
        for row in self.data.to_dicts():
            name = row["config"] + " with restarts" * row["restarts"]
            if row["solved_after"] < row["solved_before"]:
                found.append(f"{name} solves fewer runs: {row['solved_after']:,}, down from {row['solved_before']:,}")
            elif (row["solved_margin"] or 0) < 0:  # on seeds that the two do not share
                found.append(f"{name} solves {-row['solved_margin']:,} fewer of the instances")
            if (worse := row["worse_bounds"] or 0) > (better := row["better_bounds"] or 0):
                found.append(
                    f"{name} ends on a worse bound on {worse:,} of its instances, and on a better on {better:,}"
                )
            if row["speedup"] is not None and (slowdown := round(1 / row["speedup"], 9)) > ratio:
                bound = {"lower": "at most ", "upper": "at least ", "neither": "roughly "}.get(
                    row.get("speedup_bound", ""), ""
                )
                found.append(f"{name} costs {bound}{slowdown:.4g} times as much as before, which is above {ratio:g}")
        return found


def compare(
    before: Results,
    after: Results | None = None,
    *,
    metric: str | None = None,
    timeout: float | None = None,
    columns: Mapping[str, str] | None = None,
) -> Comparison:
    """Each side is a frame or a path. A folder alone is compared with the rows that it has superseded.

    The default metric is the suite's clock. `timeout` and `columns` are as for `load_results`.
    """
    if metric == "objective":
        raise ResultsError("the objective is no cost, so it has no speed-up; its changes are among the changed answers")
    sides = [side for side in (before, after) if side is not None]
    frames = _runs(sides, timeout, columns)
    if after is None:
        if isinstance(before, pl.DataFrame):
            raise ResultsError("only a folder can be compared with its own past; give two frames")
        frames.insert(0, earlier_versions(Path(before), frames[0]))
        is_unchanged = pl.col("identity").is_null() & ~pl.col("heuristic").is_in(frames[0]["heuristic"].implode())
        frames[1] = frames[1].filter(~is_unchanged | pl.col("preset").is_not_null())
    is_on_the_wall = any("clock" in frame and (frame["clock"].cast(pl.String) == "wall").any() for frame in frames)
    metric = metric or ("wall_s" if is_on_the_wall else "cpu_s")
    try:
        pairs, rivals, problems = paired(matched(*frames), metric, timeout)
        del frames  # their memory is needed
        return _compared(pairs, rivals, problems, metric)
    except ResultsError as error:
        paths = " and ".join(str(side) for side in sides if not isinstance(side, pl.DataFrame))
        raise ResultsError(f"{paths}: {error}" if paths else str(error)) from None


def _runs(sides: list[Results], timeout: float | None, columns: Mapping[str, str] | None) -> list[pl.DataFrame]:
    """A limit that a file lacks is guessed from both sides, or the one that fails early would gain by it."""
    given = [completed(side) for side in sides if isinstance(side, pl.DataFrame)]
    paths = [side for side in sides if not isinstance(side, pl.DataFrame)]
    read = with_limits(
        {str(path): read_paths([path], timeout, columns, READ, guess_limits=False) for path in paths}, given
    )
    return [side if isinstance(side, pl.DataFrame) else read[str(side)] for side in sides]


def _compared(pairs: pl.DataFrame, rivals: pl.DataFrame, problems: list[Problem], metric: str) -> Comparison:
    pairs = pairs.rename({"name": "config"})
    costs = scores.instance_costs(pairs)
    if pairs.select(BOTH_SOLVED.any()).item() and costs["slowdown"].is_null().all():
        raise ResultsError(f"no solved run has a {metric} of 0 or more on both sides")
    answers, counters = scores.changed_answers(pairs), scores.changed_counters(pairs)
    parts = {
        "summary": layout.summary(
            scores.summary(pairs, costs, answers, counters, scores.speedups(rivals, metric)), metric
        ),
        "answers": layout.answers(answers, pairs),
        "counters": layout.counters(counters, pairs),
        "regressions": layout.regressions(scores.regressions(costs), pairs, metric),
    }
    for table in parts["summary"].shown:  # a table is pasted without the warnings
        table.notes += [f"{line[0].upper()}{line[1:]}." for _, line in problems if line.startswith(UNEVEN)]
    comparison = Comparison(parts["summary"].data, [table for part in parts.values() for table in part.shown])
    comparison.parts, comparison.runs, comparison.problems = parts, pairs, problems
    return comparison
