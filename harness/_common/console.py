"""Messages for the user. They go to standard error, which leaves standard output to results."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# By name, because importing them would load their whole packages.
_USER_ERRORS = {"HarnessError", "InputError", "ResultsError"}
_INTERRUPTED, _INTERNAL_FAULT = 130, 70


def visible(text: str) -> str:
    """With control characters written out, so that no name or log line can steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def say(message: object) -> None:
    with suppress(OSError):  # a closed terminal or a full log must not cost a campaign its results
        print(visible(str(message)), file=sys.stderr, flush=True)


def warn(message: object) -> None:
    say(f"warning: {message}")


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


@contextmanager
def report_errors() -> Iterator[None]:
    """Around a whole program: warnings become lines, and bad input becomes a message and the exit code 2.

    Nothing here ends with 1, which Python gives any exception and we give a contradiction.
    """
    warnings.showwarning = lambda message, *_, **__: warn(message)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        yield
        return
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:
        cause = f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}"
    except MemoryError:
        cause = "out of memory"
    except Exception as error:
        if _USER_ERRORS.isdisjoint(kind.__name__ for kind in type(error).__mro__):
            sys.excepthook(type(error), error, error.__traceback__)
            sys.exit(_INTERNAL_FAULT)
        cause = str(error)
    say("\n".join(line if line.startswith(" ") else f"error: {line}" for line in cause.split("\n")))
    sys.exit(2)
