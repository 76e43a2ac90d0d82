"""Compiling ahead of a run. `solve` compiles what it lacks by itself; these keep that out of its process."""

from solver._api.compiling import build, check, folders, is_ready, shape_of, translate
from solver._api.trace import Trace

__all__ = ["Trace", "build", "check", "folders", "is_ready", "shape_of", "translate"]
