"""`archive`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from harness._cli.output import Results
from harness._cli.results import Settings


def archive(
    results: Results = None,
    out: Annotated[Path | None, Option(metavar="FILE.tar.gz", help="[default: named after the folder]")] = None,
    anonymous: Annotated[bool, Option("--anonymous", help="Also take out the names of hosts and users.")] = False,
    hide: Annotated[list[str] | None, Option(metavar="WORD", help="A further name to take out; may repeat.")] = None,
    include: Annotated[
        list[Path] | None, Option(metavar="PATH", help="A further file or folder that a program needs; may repeat.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Pack a campaign for referees: its suite, files, results and report."""
    from harness._archive.archive import archive
    from harness._store.latest import latest

    folder = results or latest()
    file = out or Path(f"{folder.resolve().name}.tar.gz")
    archive(folder, file, anonymous=anonymous, settings=settings, included=include or (), hidden=hide or ())
    print(file)
