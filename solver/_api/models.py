"""What the harness does with models: it reads, describes and writes them, and checks other solvers' solutions.

None of this is public. Together with `_model/`, it is all that the harness may use besides the public modules.
"""

from solver._api.describe import describe_model
from solver._api.flattening import flatten
from solver._check.objectives import cost_of
from solver._check.solutions import check, holds
from solver._errors import UnsupportedError
from solver._flatten import effort
from solver._formats import read
from solver._formats.compression import SUFFIX as COMPRESSION_SUFFIX
from solver._formats.compression import decompressing
from solver._formats.xcsp3_variables import cells_of
from solver._generators import generated
from solver._model.model import Model
from solver._writer import Written, written

__all__ = [
    "COMPRESSION_SUFFIX",
    "Written",
    "cells_of",
    "check",
    "cost_of",
    "decompressing",
    "describe_model",
    "generated",
    "holds",
    "read",
    "search_refusal",
    "written",
]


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
