"""What the harness does with models: it reads, describes and writes them, and checks other solvers' solutions.

None of this is public. Together with `_model/`, it is all that the harness may use besides the public modules.
"""

from solver._api.describe import describe_model
from solver._api.flattening import flatten
from solver._check.objectives import cost_of
from solver._check.solutions import check, holds
from solver._errors import UnsupportedError
from solver._flatten import binary_domains, effort
from solver._flatten.expansions import Expansion
from solver._formats import read
from solver._formats.compression import SUFFIX as COMPRESSION_SUFFIX
from solver._formats.compression import decompressing
from solver._formats.xcsp3_variables import cells_of
from solver._generators import generated
from solver._model.model import Model
from solver._network.network import Network
from solver._writer import Written, written

__all__ = [
    "COMPRESSION_SUFFIX",
    "MIXED_EDITION",
    "Written",
    "cells_of",
    "check",
    "cost_of",
    "decompressing",
    "describe_model",
    "edition_of",
    "generated",
    "holds",
    "read",
    "search_refusal",
    "written",
]
# Raise it when the counters of mixed networks change, so that stored rows never blend. Binary ones keep edition 1.
MIXED_EDITION = 2


def edition_of(problem: Model | Network) -> int:
    """Of the search that it gets."""
    if isinstance(problem, Network):
        return MIXED_EDITION if problem._is_mixed else 1
    return MIXED_EDITION if binary_domains(problem, Expansion(problem, prefer_binary=True)) is None else 1


def search_refusal(model: Model) -> UnsupportedError | None:
    """Why the search cannot take it, as far as that is cheap to tell."""
    try:
        with effort.at_most(effort.fair_for(model)):
            flatten(model)
    except effort.TooCostlyError:
        return None
    except UnsupportedError as error:
        return error
    return None
