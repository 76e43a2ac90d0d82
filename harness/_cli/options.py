"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Suite = Annotated[Path, Argument(metavar="SUITE", help="A suite file, or the name of a built-in suite.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="The results folder. [default: results/SUITE]")]
Instances = Annotated[Path | None, Option(metavar="DIR", help="Where instance files are, or are fetched to.")]
RetryFailed = Annotated[bool, Option("--retry-failed", help="Also run again what ended in an error.")]
RerunStale = Annotated[bool, Option("--rerun-stale", help="Also run again what another version of the solver ran.")]
Colors = Annotated[int | None, Option(metavar="K", help="The number of colours, for a DIMACS graph.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Mirror = Annotated[
    str | None, Option(metavar="URL", envvar="HARNESS_MIRROR", help="Replaces the scheme and host of downloads.")
]
