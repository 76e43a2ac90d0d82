"""What imported rows may lack: a limit, and a run id that tells two versions of a solver apart."""

import warnings

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis.schema import CONFIGURATION, COUNTERS, UNSOLVED

_CONFIGURATION = [*CONFIGURATION, "restarts"]
_RUN = [*_CONFIGURATION, "instance", "seed"]


def with_limits(imported: dict[str, pl.DataFrame], own: list[pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """An unsolved run with no limit gets the longest time in all the results, so that the guess cancels no answer."""
    times = pl.max_horizontal(pl.col("cpu_s", "whole_s", "timeout").max(), 0)
    lacks = pl.col("status").is_in(UNSOLVED) & pl.col("timeout").is_null()
    lacking = {name: count for name, rows in imported.items() if (count := rows.filter(lacks).height)}
    if not lacking:
        return imported
    longest = max(rows.select(times).item() for rows in (*imported.values(), *own))
    for name, count in lacking.items():
        if not longest:
            raise ResultsError(f"{name} has neither a time nor a limit; --timeout states the limit")
        warnings.warn(
            f"{name} gives no limit for its timeouts and failures ({count}). They count as unsolved at the "
            f"longest time, {longest:g} s; --timeout states the real limit.",
            ResultsWarning,
            stacklevel=3,
        )
    guessed = pl.when(lacks).then(longest).otherwise("timeout")
    return {name: rows.with_columns(timeout=guessed) for name, rows in imported.items()}


def kept_apart(imported: dict[str, pl.DataFrame], own: list[pl.DataFrame]) -> pl.DataFrame:
    """The rows of some files, by name. A configuration with a repeated key gets an identity for each file and repeat.

    One whose repeats are mere copies loses them. `own` holds the rows that the harness made, which stay as they are.
    """
    rows = pl.concat(frame.with_columns(file=pl.lit(name)) for name, frame in imported.items())
    keyed = rows.with_columns(pl.col("restarts").fill_null(False), pl.col("seed").fill_null(0))
    repeats = pl.struct(_RUN).is_duplicated()
    differs = pl.struct("status", "cpu_s", "timeout", "objective", *COUNTERS).n_unique().over(_RUN) > 1
    if own:
        place = [*_CONFIGURATION, "instance"]
        made = pl.concat(frame.select(place) for frame in own).with_columns(pl.col("restarts").fill_null(False))
        made = made.unique().with_columns(is_made=True)
        keyed = keyed.join(made, on=place, how="left", nulls_equal=True, maintain_order="left")
        differs |= pl.col("is_made").is_not_null()
    marks = keyed.with_columns(differs=differs, repeat=pl.int_range(1, pl.len() + 1).over(*_RUN, "file")).select(
        "repeat",
        clashes=pl.col("differs").any().over(_CONFIGURATION),
        is_copy=repeats & ~pl.struct(_RUN).is_first_distinct(),
        within_file=(pl.col("repeat") > 1).any().over(*_CONFIGURATION, "file"),
    )
    rows = pl.concat([rows, marks], how="horizontal")
    clashing = rows.filter("clashes").group_by("file", "within_file", maintain_order=True)
    for file, is_within, names in clashing.agg(pl.col("heuristic").unique().sort()).rows():
        what = "repeats runs of {} with other results" if is_within else "and another source differ on runs of {}"
        warnings.warn(
            f"{file} {what.format(', '.join(names))}, so they count as separate versions. "
            "If they are repeats of one version, number them in a column `seed`.",
            ResultsWarning,
            stacklevel=3,
        )
    has_company = len(imported) > 1 or bool(own)
    identity = pl.concat_str(
        "identity",
        pl.when(has_company).then("file"),
        pl.when("within_file").then("repeat"),
        separator="#",
        ignore_nulls=True,
    )
    return (
        rows.filter(pl.col("clashes") | ~pl.col("is_copy"))
        .with_columns(identity=pl.when("clashes").then(identity).otherwise("identity"))
        .drop("file", *marks.columns)
    )
