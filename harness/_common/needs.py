"""What an option does nothing without, in words."""

from solver.options import Option


def needed_by(option: Option, restarts: str) -> str:
    """`restarts` is how the user would switch them on."""
    named = {
        None: "a heuristic; presets and other solvers do not read it",
        "restarts": restarts,
        "strong": "a heuristic other than AC",
    }
    return named.get(option.needs, f"a heuristic with {option.needs} in it")
