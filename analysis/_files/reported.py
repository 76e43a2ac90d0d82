"""Decodes the column `statistics`. Its text differs in every row, so polars does that, not Python."""

from collections.abc import Sequence

import polars as pl

from analysis.schema import unpacked


def statistics_of(rows: pl.DataFrame, keys: Sequence[str] | None = None) -> dict[str, pl.Series]:
    """A series for each statistic that some row has, or for those among `keys`."""
    if "statistics" not in rows or rows["statistics"].null_count() == len(rows):
        return {}
    texts = rows["statistics"]
    found = _by_polars(texts, keys)
    if found is None:
        found = _by_python(texts, keys)
    return {series.name: series for series in sorted(found, key=lambda s: s.name) if series.null_count() < len(series)}


def _by_polars(texts: pl.Series, keys: Sequence[str] | None) -> list[pl.Series] | None:
    """None for what polars would refuse or misread, such as NaN, text, or a number beyond 64 bits."""
    kind = None if keys is None else pl.Struct(dict.fromkeys(keys, pl.Float64))
    try:
        decoded = texts.str.json_decode(kind, infer_schema_length=None)
    except pl.exceptions.PolarsError:
        return None
    if not isinstance(decoded.dtype, pl.Struct):
        return None
    found = decoded.struct.unnest().get_columns()
    return found if all(series.dtype in (pl.Int64, pl.Float64) for series in found) else None


def _by_python(texts: pl.Series, keys: Sequence[str] | None) -> list[pl.Series]:
    entries = [unpacked(text) for text in texts]
    found = []
    for key in {key for entry in entries for key in entry} if keys is None else keys:
        values = [entry.get(key) for entry in entries]
        if all(value is None or (type(value) is int and abs(value) < 2**63) for value in values):
            found.append(pl.Series(key, values, pl.Int64))
        else:
            written = pl.Series(key, [None if value is None else str(value) for value in values], pl.String)
            found.append(written.cast(pl.Float64, strict=False).fill_nan(None))
    return found
