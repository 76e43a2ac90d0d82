"""Prints a comparison: what is wrong with it, its tables, and the verdict."""

import sys

import analysis
from analysis.tables import markdown_text, wrapped
from harness._common.console import say
from harness._printing.problems import problem_line


def print_comparison(comparison: analysis.Comparison, format: str, fail_above: float | None, page: str) -> bool:
    """Returns whether it is free of contradictions, and within the threshold if there is one."""
    for kind, message in comparison.problems:
        line = problem_line(kind, message)
        if format == "text":
            print(line if kind in ("contradiction", "failure") else wrapped(line, "  "))
        elif format == "markdown":
            print(f"- {markdown_text(line)}")
        else:
            say(line)
    if comparison.problems and format in ("text", "markdown"):
        print()
    print(analysis.render(comparison, format, color=sys.stdout.isatty(), page=page), end="", flush=True)
    worse = [] if fail_above is None else comparison.worse_than(fail_above)
    for sentence in worse:
        say(f"REGRESSION: {sentence}")
    return not worse and all(problem.kind != "contradiction" for problem in comparison.problems)
