"""`init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument


def init(folder: Annotated[Path, Argument(metavar="DIR", help="Made if need be; nothing is overwritten.")]) -> None:
    """Write a small working experiment to start from."""
    import shlex

    from harness._suite.starter import write_starter

    write_starter(folder)
    print(f"Wrote an experiment; its README.md says what is what. Run it with:\n  cd {shlex.quote(str(folder))}")
    print("  harness local suite.toml")
