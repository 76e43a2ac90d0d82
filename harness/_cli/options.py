"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from harness._cli.solve_flags import FLAGS


def declared(name: str) -> Any:
    """One of the flags of `solve`."""
    flag = FLAGS[name]
    return Option("/".join(filter(None, (flag.spelling, flag.opposite))), metavar=flag.metavar, help=flag.help)


Suite = Annotated[Path, Argument(metavar="SUITE", help="A suite file, or the name of a built-in suite.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="The results folder. [default: results/SUITE]")]
Instances = Annotated[Path | None, Option(metavar="DIR", help="Where instance files are, or are fetched to.")]
RetryFailed = Annotated[bool, Option("--retry-failed", help="Also run again what ended in an error.")]
RerunStale = Annotated[bool, Option("--rerun-stale", help="Also run again what another version of the solver ran.")]
Colors = Annotated[int | None, declared("colors")]
Json = Annotated[bool, declared("json")]
Mirror = Annotated[
    str | None, Option(metavar="URL", envvar="HARNESS_MIRROR", help="Replaces the scheme and host of downloads.")
]
