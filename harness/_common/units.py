"""Amounts of memory as people write them."""

import re

_MEGABYTES = {"k": 1 / 1024, "": 1, "m": 1, "g": 1024, "t": 1024**2}


def megabytes(amount: object) -> int:
    """A number of MB, or text such as "4G" or "1.5 GB". Units are powers of 1024, as in Slurm."""
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?)\s*(?:([kmgt])(?:i?b)?)?", str(amount).strip().lower())
    size = round(float(match[1]) * _MEGABYTES[match[2] or ""]) if match else 0
    if size < 1:
        raise ValueError(f'should be 1 MB or more, written like 4096 or "4G", not {amount!r}')
    return size
