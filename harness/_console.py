"""Messages for the user. They go to standard error, which leaves standard output to results."""

import re
import sys
from contextlib import suppress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(message: object) -> None:
    with suppress(OSError):  # a closed terminal or a full log must not cost a campaign its results
        print(_CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(message)), file=sys.stderr, flush=True)


def warn(message: object) -> None:
    say(f"warning: {message}")


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
