"""A solver for binary CSPs that switches each constraint between arc consistency and maxRPC during search.

The names below are its whole public interface; docs/api.md describes them.
"""

from solver._builder import NetworkBuilder
from solver._config import Config
from solver._errors import InputError, UnsupportedError
from solver._generators import generate
from solver._network import Network
from solver._readers import load
from solver._solve import Interrupted, Outcome, solve

__all__ = [
    "Config",
    "InputError",
    "Interrupted",
    "Network",
    "NetworkBuilder",
    "Outcome",
    "UnsupportedError",
    "generate",
    "load",
    "solve",
]
