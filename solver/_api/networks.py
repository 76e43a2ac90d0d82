"""A file or a generator gives a model, which is flattened into a network."""

import os
from pathlib import Path

from solver._api.flattening import flatten
from solver._formats import collector_paused, read
from solver._formats.source import Source
from solver._network.network import Network


def load(path: str | os.PathLike[str], *, colors: int | None = None) -> Network:
    """Read an instance; its format and compression are told from its content.

    `colors` is the number of colours for a DIMACS graph. Raises `InputError`, with the file, the line and the cause.
    """
    with collector_paused():
        model = read(Path(path), colors)
        with Source(Path(path), "").locating():
            return flatten(model)


def generate(generator: str, /, **parameters: float) -> Network:
    """Make an instance. The same parameters and seed give the same one on every machine and numpy version."""
    from solver._generators import generated, naming

    model = generated(generator, parameters)
    with naming(generator):
        return flatten(model)
