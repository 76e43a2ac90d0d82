"""A problem with some results, as a line for the terminal."""

from analysis.tables import printable


def problem_line(kind: str, message: str) -> str:
    return printable(f"{'CONTRADICTION' if kind == 'contradiction' else 'warning'}: {message}")
