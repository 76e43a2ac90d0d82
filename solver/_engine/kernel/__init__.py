"""The search, in numba: a file for each technique. `../layout.py` names every array."""

from solver._engine.kernel.search import search
from solver._engine.kernel.triangles import find_triangles

ENTRY_POINTS = {"search": search, "find_triangles": find_triangles}
