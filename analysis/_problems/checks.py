"""What a reader must know before trusting a table. Each check is a function, and a line in `_CHECKS`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import polars as pl

from analysis._problems.causes import KIND_OF_CAUSE, common_cause
from analysis._results.contradictions import contradictions
from analysis._results.fields import fields
from analysis._results.limits import shared_limit
from analysis._results.metrics import ON_THE_WALL, TIMES, with_metric
from analysis._results.names import search_name
from analysis._results.optima import BOUND, IS_OPTIMISATION, SIGN, SOLUTIONS, is_better, is_unknown_at, written
from analysis._results.runs import (
    EDITION_MARK,
    baselines_of,
    configs_of,
    judged,
    labelled,
    time_metric,
    unloadable,
    usable,
)
from analysis._tables.table5 import beats, pairings
from analysis._words import counted, some
from analysis.schema import ANSWERS, COUNTERS, FAILURES, SEARCH, UNSOLVED, one_row_per_run

_SHOWN = 10
# The noise assumed of a time that was taken only once, and the least assumed of any.
_SHARE_UNREPEATED, _SECONDS_AT_LEAST = 0.05, 0.0001


class Problem(NamedTuple):
    kind: str  # contradiction, failure, unchecked, missing, timing or mixture
    message: str


def problems(
    results: pl.DataFrame, *, metric: str | None = None, baselines: Sequence[str] | None = None, tolerance: float = 0.0
) -> list[Problem]:
    """Contradictions first, then failed and missing runs, then what spoils a comparison."""
    rows = with_metric(labelled(results), metric)
    found = [problem for check in _CHECKS for problem in check(rows)]
    time = time_metric(rows, metric)
    found += _uneven_limits(rows, time if rows[time].is_not_null().any() else "cpu_s")
    if metric is None or metric in TIMES:
        found += [*_untimed(rows, time), *_waiting(rows), *_noise(rows, time, baselines, tolerance)]
    return sorted(found, key=lambda problem: problem.kind != "contradiction")


def _contradictions(rows: pl.DataFrame) -> Iterator[Problem]:
    return (Problem("contradiction", line) for line in contradictions(rows))


def _repeated_runs(rows: pl.DataFrame) -> Iterator[Problem]:
    twice = rows.filter(pl.col("run_id").is_not_null() & pl.col("run_id").is_duplicated())
    if twice.is_empty():
        return
    runs = twice["run_id"].n_unique()
    yield Problem("mixture", f"{counted(runs, 'run')} with several rows: each counts once, by its latest best row")
    counts = twice.filter(pl.col("status").is_in(ANSWERS)).unique(["run_id", *COUNTERS])
    if differing := counts.filter(pl.col("run_id").is_duplicated())["instance"].unique().sort().to_list():
        yield Problem("mixture", f"the same run has different counters in different rows, on {some(differing)}")


def _unloadable(rows: pl.DataFrame) -> Iterator[Problem]:
    names = unloadable(rows)
    causes = rows.filter(pl.col("instance").is_in(names[:_SHOWN])).group_by("instance").agg(pl.col("error").min())
    for name, cause in causes.sort("instance").iter_rows():
        what = f"could not be loaded, and is left out: {cause}" if cause else "failed for everyone, and is left out"
        yield Problem("failure", f"{name} {what}")
    if len(names) > _SHOWN:
        yield Problem("failure", f"these could not be loaded either: {some(names[_SHOWN:], 10 * _SHOWN)}")


def _failures(rows: pl.DataFrame) -> Iterator[Problem]:
    """A line for each cause, with all who met it."""
    failed = one_row_per_run(rows).filter(pl.col("status").is_in(FAILURES), ~pl.col("instance").is_in(unloadable(rows)))
    kinds = (
        failed.sort("config", "instance")
        .group_by("config", "status", kind=KIND_OF_CAUSE, maintain_order=True)
        .agg(pl.col("error", "instance").unique(maintain_order=True), runs=pl.len())
    )
    is_shown = pl.int_range(pl.len()).over("config", "status") < _SHOWN
    lines = kinds.filter(is_shown).group_by("status", "kind", "instance", maintain_order=True)
    for status, _, instances, configs, causes, runs in lines.agg("config", "error", pl.col("runs").sum()).iter_rows():
        what = f"{counted(runs, 'run')} on {some(instances)} ended as {status}"
        yield Problem("failure", f"{', '.join(configs)}: {what}: {common_cause(list(chain(*causes)))}")
    for config, runs in kinds.filter(~is_shown).group_by("config", maintain_order=True).agg(pl.sum("runs")).iter_rows():
        yield Problem("failure", f"{config}: {counted(runs, 'more run')} failed; --table unsolved has each cause")


def _best_known(rows: pl.DataFrame) -> Iterator[Problem]:
    """A claimed optimum that the suite's value beats, and a bound that beats that value."""
    known = rows.filter(pl.col("best_known").is_not_null()).sort("instance", SIGN * BOUND, "config", nulls_last=True)
    cost, best = SIGN * BOUND, SIGN * pl.col("best_known")
    is_disputed = (pl.col("status") == "UNSAT") | ((pl.col("status") == "OPTIMUM") & is_better(best, cost))
    for row in known.filter(is_disputed).unique(["instance", "config"], maintain_order=True).iter_rows(named=True):
        claim = "UNSAT" if row["objective"] is None else f"OPTIMUM {written(row['objective'], row['exact_objective'])}"
        value = written(row["best_known"])
        yield Problem("contradiction", f"{row['instance']}: {claim} by {row['config']}, but {value} is the best known")
    if records := known.filter(is_better(cost, best)).unique("instance", keep="first", maintain_order=True).to_dicts():
        found = [f"{row['instance']} ({written(row['objective'])} by {row['config']})" for row in records]
        yield Problem("mixture", f"a bound beats the suite's best known value on {some(found)}")


def _unchecked(rows: pl.DataFrame) -> Iterator[Problem]:
    claims_a_solution = pl.col("status").is_in(SOLUTIONS) | BOUND.is_not_null()
    unchecked = one_row_per_run(rows).filter(~pl.col("checked"), claims_a_solution).group_by("config")
    tally = unchecked.agg(pl.len(), pl.col("instance").unique().sort(), IS_OPTIMISATION.any())
    for config, runs, instances, has_bounds in tally.sort("config").rows():
        counted_as = "taken on trust" if has_bounds else "counted as solved"
        claims = counted(runs, "answer") + f" or bound{'s' * (runs > 1)}" * has_bounds
        yield Problem(
            "unchecked",
            f"{config}: {claims} on {some(instances)} went unchecked, and {counted_as}. "
            "A solution is checked only if the solver prints it, and its format is known or the suite has a `checker`",
        )


def _versions(rows: pl.DataFrame) -> Iterator[Problem]:
    known = rows.select("config", "preset", "identity", *SEARCH, filled=pl.when("external").then("parameters"))
    known = known.unique().sort("config")  # a command's identity covers the parameters that are filled into it
    known = known.with_columns(
        name=pl.Series([c["preset"] or search_name(c) for c in known.to_dicts()], dtype=pl.String)
    )
    is_a_version = (pl.col("identity").n_unique() > 1) | (pl.col("preset").drop_nulls().len() > 1)
    for name, configs in (
        known.filter(is_a_version.over("name", "filled")).group_by("name", maintain_order=True).agg("config").rows()
    ):
        yield Problem("mixture", f"{name} has several versions, which are kept apart: {some(configs, _SHOWN)}")


def _uneven_limits(rows: pl.DataFrame, time: str) -> Iterator[Problem]:
    facts = (
        "restarts",
        "config",
        "instance",
        "status",
        "solved",
        "timeout",
        "cpu_s",
        "direction",
        "objective",
        "bounds",
    )
    runs = judged(rows, time).select(*facts, "clock", "wall_s", time=time)
    unknown = [rows.filter(is_unknown_at(pl.col("timeout")))["instance"]]
    for part in runs.sort("restarts").partition_by("restarts"):
        if (limit := shared_limit(part)) is not None:
            late = part.filter("solved", pl.col("time") > limit)
            yield Problem(
                "mixture",
                f"time limits differ, so the ranking's scores hold all runs to {limit:g} s, the shortest that was "
                f"reached{later_answers(late['instance'])}"
                + f"; --timeout {limit:g} does so in every table"
                * (time != "wall_s"),
            )
            unknown.append(part.filter(is_unknown_at(pl.lit(limit)))["instance"])
    yield from unknown_bounds(pl.concat(unknown))


def unknown_bounds(instances: pl.Series) -> Iterator[Problem]:
    if names := instances.unique().sort().to_list():
        yield Problem("missing", f"no bound counts on {some(names)}: a run's bound at the limit is not known")


def later_answers(instances: pl.Series) -> str:
    """To follow a limit that holds for all."""
    names = some(instances.unique().sort().to_list())
    return f", which drops {counted(len(instances), 'later answer')} on {names}" if len(instances) else ""


def _uneven_memory(rows: pl.DataFrame) -> Iterator[Problem]:
    most = pl.col("memory").fill_null(2**62).max().over("instance")
    short = rows.select("config", "instance", "status", "memory").filter(pl.col("memory") < most, status="MEMOUT")
    if len(short):
        names = some(short["instance"].unique().sort().to_list())
        yield Problem(
            "mixture", f"{some(configs_of(short))} ran out of memory on {names}, under a lower limit than others had"
        )


def _uneven_seeds(rows: pl.DataFrame) -> Iterator[Problem]:
    seeds = usable(rows, "cpu_s").group_by("restarts", "instance", "config").agg(pl.col("seed").n_unique())
    uneven = seeds.filter(pl.col("seed").n_unique().over("restarts", "instance") > 1)
    if names := uneven["instance"].unique().sort().to_list():
        yield Problem("missing", f"configurations have different numbers of seeds on {some(names)}")


def _incomplete(rows: pl.DataFrame) -> Iterator[Problem]:
    """A ranking leaves out the instances that a configuration lacks, and with them the others' unsolved runs there."""
    runs = usable(rows, "nodes").select("restarts", "config", "instance", "solved")
    for part in runs.sort("restarts").partition_by("restarts"):
        field = next(fields(part))
        hidden = part.filter(pl.col("config").is_in(field.configs), pl.col("instance").is_in(field.left_out))
        if unsolved := configs_of(hidden.filter(~pl.col("solved"))):
            yield Problem(
                "missing",
                f"the ranking leaves out {some(field.left_out)}, where runs of {some(field.lacking)} are missing. "
                f"That hides unsolved runs of {some(unsolved)}",
            )


def _untimed(rows: pl.DataFrame, time: str) -> Iterator[Problem]:
    """Where the time that is compared is lacking, or means two things."""
    answers = one_row_per_run(rows).filter(~pl.col("status").is_in(UNSOLVED), pl.col(time).is_null())
    for config, instances in answers.group_by("config").agg(pl.col("instance").sort()).sort("config").rows():
        what = f"{counted(len(instances), 'answer')} without {time}, on {some(list(dict.fromkeys(instances)))}"
        yield Problem("missing", f"{config}: {what}, counted as unsolved where times are compared")
    if len(traced := rows.filter("traced")):
        what = f"{counted(len(traced), 'traced run')} of {some(configs_of(traced))}"
        yield Problem("timing", f"left out where times are compared: {what}")
    on_the_wall = rows.select(ON_THE_WALL).to_series()
    if on_the_wall.any() and (time != "wall_s" or not on_the_wall.all()):
        yield Problem(
            "timing",
            f"the limits of {some(configs_of(rows.filter(on_the_wall != (time == 'wall_s'))))} are on another clock "
            f"than {time}, so their unsolved runs do not count at the time that they had",
        )
    if time == "cpu_s" and rows["external"].n_unique() > 1:
        yield Problem(
            "timing",
            "cpu_s is only the search for the built-in solver, but the whole process for others; "
            "--metric whole_s compares like with like",
        )


def _mixtures(rows: pl.DataFrame) -> Iterator[Problem]:
    ran = rows.filter(~pl.col("status").is_in(FAILURES))
    for column, what in (
        ("cpu_model", "CPU models"),
        ("code_version", "code versions"),
        ("library_versions", "library versions"),
    ):
        tally = ran[column].drop_nulls().value_counts().sort(column)
        if tally.height > 1:
            kinds = [f"{value} ({counted(runs, 'run')})" for value, runs in tally.iter_rows()]
            yield Problem("mixture", f"these results mix {what}: {some(kinds, _SHOWN)}")
    marked = (
        rows.select("instance", "instance_hash")
        .unique()
        .filter(pl.col("instance").str.ends_with("@" + pl.col("instance_hash").str.head(8)))
    )
    if marked.height:
        names = some(marked["instance"].sort().to_list(), _SHOWN)
        yield Problem("mixture", f"instances of one name differ in content, and are kept apart: {names}")
    if earlier := rows["instance"].unique().sort().str.extract(f"^(.*{EDITION_MARK}[0-9]+)$").drop_nulls().to_list():
        yield Problem("mixture", f"runs of an earlier edition of the search are kept apart: {some(earlier, _SHOWN)}")


def _waiting(rows: pl.DataFrame) -> Iterator[Problem]:
    slowed = rows.filter(pl.col("wall_s") > 0.05 + 1.5 * (pl.col("wall_s") - pl.col("waited_s")))
    if slowed.height:
        hosts = some(slowed["host"].drop_nulls().unique().sort().to_list())
        other_cause = "a solver slept, or " if slowed["external"].any() else ""
        yield Problem(
            "timing",
            f"wall time is far above CPU time in {counted(slowed.height, 'run')}, on {hosts}: "
            f"{other_cause}the machine was busy with other work, which inflates CPU time too",
        )


def _noise(rows: pl.DataFrame, metric: str, baselines: Sequence[str] | None, tolerance: float) -> Iterator[Problem]:
    measured = rows.filter(pl.col("run_id").is_not_null())
    decided = pairings(measured, metric, baselines_of(rows, baselines)).filter(
        beats(1, tolerance, "", "_base") | beats(1, tolerance, "_base", "")
    )
    spreads = [
        pl.col(f"cpu_spread_s{side}").fill_null(_SHARE_UNREPEATED * pl.col(f"low{side}")) for side in ("", "_base")
    ]
    gap = (pl.col("low") - pl.col("low_base")).abs()
    if close := decided.filter(gap <= pl.max_horizontal(*spreads, _SECONDS_AT_LEAST)).height:
        yield Problem(
            "timing",
            f"{close:,} of the {decided.height:,} wins and losses at ×1 rest on differences inside the timing noise; "
            "see `repeats` in the suite, and --tie-tolerance",
        )


_CHECKS: tuple[Callable[[pl.DataFrame], Iterator[Problem]], ...] = (
    _contradictions,
    _best_known,
    _unloadable,
    _failures,
    _unchecked,
    _versions,
    _uneven_memory,
    _uneven_seeds,
    _incomplete,
    _repeated_runs,
    _mixtures,
)
