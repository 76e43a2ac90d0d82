"""Seeded instance generators. A generator is a function of keyword parameters, and a line in `GENERATORS`."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches

from solver._errors import InputError
from solver._generators import coloring, frequency, job_shop, puzzles, quasigroup, random_tables, subgraph
from solver._generators.conditions import require_met
from solver._model import limits
from solver._model.draft import Draft
from solver._model.model import Model

GENERATORS: dict[str, Callable[..., Draft]] = {
    "qcp": quasigroup.completion,
    "qwh": quasigroup.with_holes,
    "mycielski": coloring.mycielski,
    "queen": coloring.queen,
    "random_graph": coloring.random_graph,
    "model_rb": random_tables.model_rb,
    "model_b": random_tables.model_b,
    "geometric": random_tables.geometric,
    "composed": random_tables.composed,
    "frequency": frequency.frequency,
    "black_hole": puzzles.black_hole,
    "hanoi": puzzles.hanoi,
    "langford": puzzles.langford,
    "knights_tour": puzzles.knights_tour,
    "job_shop": job_shop.job_shop,
    "subgraph": subgraph.subgraph,
}
# Those that the paper counts as random instances.
RANDOM = frozenset({"model_rb", "model_b", "geometric", "composed"})


def generated(generator: str, parameters: Mapping[str, object]) -> Model:
    complete = completed(generator, parameters)
    with naming(generator):
        return GENERATORS[generator](**complete).model()


@contextmanager
def naming(generator: str) -> Iterator[None]:
    """Say in a refusal whose instance it is about."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{generator}: {error}") from None


def completed(generator: str, given: Mapping[str, object]) -> dict[str, float]:
    """The parameters, checked, and with their defaults filled in. A float parameter is a share."""
    if generator not in GENERATORS:
        raise InputError(f"unknown generator {generator!r}{_hint(generator, list(GENERATORS))}")
    accepted = inspect.signature(GENERATORS[generator]).parameters
    for name in sorted(given.keys() - accepted.keys()):
        raise InputError(f"{generator} has no parameter {name!r}{_hint(name, list(accepted))}")
    complete: dict[str, float] = {}
    for name, parameter in accepted.items():
        value = given.get(name, parameter.default)
        if value is parameter.empty:
            raise InputError(f"{generator} needs the parameter {name}")
        share = parameter.annotation is float
        most = 1 if share else 2**62 if name == "seed" else limits.BINARIES.most
        number = isinstance(value, int | float if share else int) and not isinstance(value, bool)
        if not number or not isinstance(value, int | float) or not 0 <= value <= most:
            kind = "a share" if share else "a whole number"
            raise InputError(f"{name} of {generator} must be {kind} from 0 to {most:,}, not {value!r}")
        complete[name] = float(value) if share else value
    require_met(generator, GENERATORS[generator], complete)
    return complete


def _hint(word: str, known: list[str]) -> str:
    return f"; did you mean {get_close_matches(word, known, 1, 0)[0]}? The choices are {', '.join(known)}"
