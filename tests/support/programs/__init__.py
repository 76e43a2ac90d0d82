"""Small programs for the compiler, each with a single module `code`."""

from pathlib import Path

from solver._compiler.program import Program

PLANTED, RAISING = (
    Program(f"{__name__}.{name}", techniques=("code",), sources=(str(Path(__file__).parent / name),))
    for name in ("planted", "raising")
)
