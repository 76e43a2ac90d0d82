"""Imported rows have no run id, so a key that repeats may hide two versions of a solver. Those are kept apart."""

import warnings

import polars as pl

from analysis._errors import ResultsWarning
from analysis._schema import CONFIGURATION, COUNTERS

_CONFIGURATION = [*CONFIGURATION, "restarts"]
_RUN = [*_CONFIGURATION, "instance", "seed"]


def kept_apart(imported: dict[str, pl.DataFrame], own: list[pl.DataFrame]) -> pl.DataFrame:
    """The rows of some files, by name. A configuration with a repeated key gets an identity for each file and repeat.

    One whose repeats are mere copies loses them. `own` holds the rows that the harness made, which stay as they are.
    """
    rows = pl.concat(frame.with_columns(file=pl.lit(name)) for name, frame in imported.items())
    keyed = rows.with_columns(pl.col("restarts").fill_null(False), pl.col("seed").fill_null(0))
    repeats = pl.struct(_RUN).is_duplicated()
    differs = pl.struct("status", "cpu_s", "timeout", *COUNTERS).n_unique().over(_RUN) > 1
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
    for file, names in (
        rows.filter("clashes").group_by("file", maintain_order=True).agg(pl.col("heuristic").unique().sort()).rows()
    ):
        warnings.warn(
            f"{file} repeats runs of {', '.join(names)} with other results, so they count as separate versions. "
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
