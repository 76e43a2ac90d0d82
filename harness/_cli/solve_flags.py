"""The flags of `harness solve`, for both of its parsers. Those of the search come from the solver's table."""

from pathlib import Path
from typing import NamedTuple

from solver.options import OPTIONS, Option

_METAVARS = {str: "NAME", int: "N", float: "X"}


class Flag(NamedTuple):
    spelling: str
    kind: type  # bool for one that takes no value
    help: str
    metavar: str | None = None
    opposite: str | None = None  # the spelling that sets it to false
    repeats: bool = False


def _search_flag(option: Option) -> Flag:
    kind, word = type(option.default), option.name.replace("_", "-")
    if kind is bool:
        return Flag(f"--{word}", bool, option.help, opposite=f"--no-{word}")
    choices = [*map(str, option.choices), *["a plug-in's"] * option.takes_plugins]
    listed = f" {', '.join(choices[:-1])} or {choices[-1]}." if option.choices and len(choices) > 1 else ""
    return Flag(f"--{word}", kind, f"{option.help}{listed} [default: {option.default}]", _METAVARS[kind])


# By the keyword of `solve` that each sets.
FLAGS = {name: _search_flag(option) for name, option in OPTIONS.items()} | {
    "preset": Flag("--preset", str, "best: a measured combination, which other options change.", "NAME"),
    "plugins": Flag("--plugin", Path, "A file of your own heuristics and orderings; may repeat.", "FILE", repeats=True),
    "settings": Flag("--set", str, "A parameter of a plug-in; may repeat.", "NAME=VALUE", repeats=True),
    "timeout": Flag("--timeout", float, "CPU seconds for the search.", "S"),
    "colors": Flag("--colors", int, "The number of colours, for a DIMACS graph.", "K"),
    "count": Flag("--count", bool, "Count all solutions."),
    "trace": Flag("--trace", Path, "Write each constraint's activity, as Arrow.", "FILE"),
    "json": Flag("--json", bool, "Print one JSON object."),
}
