"""Times in Slurm's spellings."""

import math
import re

_PATTERN = re.compile(r"(?:(\d{1,5})-)?(\d{1,8}(?::\d{1,8}){0,2})")


def seconds(text: str) -> float:
    """As sbatch reads it: rounded up to a minute, and with 0 for no limit."""
    if text.strip().lower() in ("infinite", "unlimited", "-1"):
        return math.inf
    match = _PATTERN.fullmatch(text.strip())
    if not match:
        raise ValueError(f"should be minutes, M:S, H:M:S, D-H, D-H:M or D-H:M:S, not {text!r}")
    parts = [int(part) for part in match[2].split(":")]
    units = (3600, 60, 1) if match[1] or len(parts) == 3 else (60, 1)
    total = 86400 * int(match[1] or 0) + sum(part * unit for part, unit in zip(parts, units, strict=False))
    return 60 * math.ceil(total / 60) or math.inf


def spelled(time: float) -> str:
    if time == math.inf:
        return "UNLIMITED"
    days, rest = divmod(math.ceil(time), 86400)
    return f"{f'{days}-' if days else ''}{rest // 3600:02}:{rest // 60 % 60:02}:{rest % 60:02}"
