"""What a technique's `set_up` is told. It allocates all that it needs there, so that the search allocates nothing."""

from typing import NamedTuple

from solver._engine.inputs.prepare import Prepared
from solver._plugins.selection import Selection
from solver.options import Config


class Request(NamedTuple):
    network: Prepared
    config: Config
    plugins: Selection
    counting: bool  # all solutions are wanted
