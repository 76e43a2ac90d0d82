"""The search, in numba: a file for each technique. `../layout.py` names every array."""

from solver._engine.kernel.extended.search import extended_search
from solver._engine.kernel.search import search
from solver._engine.kernel.triangles import find_triangles

ENTRY_POINTS = {"search": search, "extended_search": extended_search, "find_triangles": find_triangles}
