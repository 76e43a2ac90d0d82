"""For programs that handle instances: their files and generators, and handing a network to another solver.

Some names are kept from an earlier release, and differ from those inside.
"""

from solver._api.describe import describe
from solver._api.flat_model import as_xcsp3, written_names
from solver._api.flat_views import (
    PairTable,
    check,
    is_contradictory,
    pair_tables,
    symbols_of,
    values_of,
    variable_count,
)
from solver._api.flat_views import global_constraints as larger_constraints
from solver._api.footprint import forget_prepared, object_bytes, prepared_bytes
from solver._errors import WrongSolutionError
from solver._formats import content_hash, parts
from solver._formats.source import read_text
from solver._generators import GENERATORS, RANDOM, completed
from solver._model.limits import FILE_BYTES
from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent as Distinct
from solver._network.flat_globals import FlatElement as Lookup
from solver._network.flat_globals import FlatSum as Linear
from solver._network.flat_globals import FlatTable as TableOf

__all__ = [
    "FILE_BYTES",
    "GENERATORS",
    "RANDOM",
    "STAR",
    "Distinct",
    "Linear",
    "Lookup",
    "PairTable",
    "TableOf",
    "WrongSolutionError",
    "as_xcsp3",
    "check",
    "completed",
    "content_hash",
    "describe",
    "forget_prepared",
    "is_contradictory",
    "larger_constraints",
    "object_bytes",
    "pair_tables",
    "parts",
    "prepared_bytes",
    "read_text",
    "symbols_of",
    "values_of",
    "variable_count",
    "written_names",
]
