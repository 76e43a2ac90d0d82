"""The `harness` command. Commands import what they need when they run, so that starting up stays quick."""

import logging
import os
import sys
import warnings

import typer

from harness._cli import campaigns, instances, results
from harness._console import say, warn

app = typer.Typer(
    help="Batch experiments on adaptive propagation in binary CSPs. `harness local` makes a first Table 5.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (campaigns.local, campaigns.plan, results.summarize, instances.solve):
    app.command()(command)

# By name, because importing them would load their whole packages.
_USER_ERRORS = {"HarnessError", "InputError", "ResultsError"}


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.getLogger("solver").addHandler(logging.StreamHandler())
    warnings.showwarning = lambda message, *_, **__: warn(message)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="harness")
    except OSError as error:
        say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        sys.exit(2)
    except MemoryError:
        say("error: out of memory")
        sys.exit(2)
    except Exception as error:
        if _USER_ERRORS.isdisjoint(kind.__name__ for kind in type(error).__mro__):
            raise
        say("\n".join(f"error: {line}" if not line.startswith(" ") else line for line in str(error).splitlines()))
        sys.exit(2)
