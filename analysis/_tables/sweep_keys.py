"""Which sweeps a set of results gets when none is asked for: those along which like is compared with like."""

import polars as pl

from analysis._results.keys import Key, key_of, keys_of, values_of

_MOST_KEYS = 3


def varying_keys(rows: pl.DataFrame) -> list[str]:
    """The few numeric tags and parameters with the most values. Seeds are left out, and l has its own figure.

    Of keys that move together, and so would give the same figure, only the first is taken.
    """
    tags = keys_of(rows, ["tags"])
    counts: dict[str, int] = {}
    taken: list[pl.Series] = []
    for key in [*keys_of(rows).values(), key_of(rows, "p"), key_of(rows, "last_conflict")]:
        values = values_of(rows, key)
        if not values.dtype.is_numeric() or key.name.endswith("seed"):
            continue
        count = _within_a_heuristic(rows, values) if key.is_parameter else _within_every_family(rows, key, tags)
        if count > 1 and not any(_move_together(values, other) for other in taken):
            counts[key.name] = count
            taken.append(values)
    return sorted(counts, key=lambda name: -counts[name])[:_MOST_KEYS]


def _within_a_heuristic(rows: pl.DataFrame, values: pl.Series) -> int:
    frame = rows.select("heuristic").with_columns(values)
    return int(frame.select(pl.col("value").drop_nulls().n_unique().over("heuristic").max()).item())


def _within_every_family(rows: pl.DataFrame, key: Key, tags: dict[str, Key]) -> int:
    """How many values a tag has, if every family that has it has them all. Otherwise a trend would be of families.

    A family is a class with one set of tags. Graphs that have nothing but their colours are unrelated.
    """
    instances = rows.unique(["class", "tags"]).filter(key.values.is_not_null())
    has = [tag.values.is_not_null().alias(str(place)) for place, tag in enumerate(tags.values())]
    if key.name == "colors" and instances.select((pl.sum_horizontal(has) == 1).any()).item():
        return 0
    counts = instances.group_by("class", *has).agg(values=key.values.n_unique())["values"]
    count = values_of(instances, key).n_unique()
    return count if (counts == count).all() else 0


def _move_together(one: pl.Series, other: pl.Series) -> bool:
    pairs = pl.DataFrame({"one": one, "other": other}).unique()
    return len(pairs) == one.n_unique() == other.n_unique() and one.is_null().equals(other.is_null())
