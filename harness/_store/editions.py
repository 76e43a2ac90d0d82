"""Which stored rows an earlier edition of the search has made.

Run ids do not tell, since a plan does not read its instances. A row does, unless it is from before the column
`edition`. Then its instance is read, once: the row is still valid if that is binary, and from then on says so.
"""

import warnings

import polars as pl

import solver
from analysis.schema import FAILURES
from harness._suite.instance import Instance
from harness._suite.plan import Plan
from solver._api.models import MIXED_EDITION, edition_of

COLUMNS = ["edition", "status"]
NAME = "the search of non-binary networks"
_found: dict[str, int | None] = {}  # by an instance's hash


def with_editions(rows: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    """`rows` have `key`. Adds `is_outdated`."""
    is_unknown = pl.col("edition").is_null() & ~pl.col("external").fill_null(False) & ~pl.col("status").is_in(FAILURES)
    keys = set(rows.filter(is_unknown)["key"].unique())
    current = {one.key: _edition(one) for one in plan.instances if one.key in keys}
    now = pl.when(is_unknown).then(pl.col("key").replace_strict(current, default=None, return_dtype=pl.Int64))
    is_outdated = (now > 1) | pl.col("edition").is_between(2, MIXED_EDITION - 1)
    return rows.with_columns(
        edition=pl.coalesce("edition", pl.when(now == 1).then(1)), is_outdated=is_outdated.fill_null(False)
    )


def _edition(instance: Instance) -> int | None:
    """None if it cannot be read here."""
    if instance.hash not in _found:
        try:
            with warnings.catch_warnings(action="ignore"):
                _found[instance.hash] = edition_of(instance.model())
        except (solver.InputError, OSError):
            _found[instance.hash] = None
    return _found[instance.hash]
