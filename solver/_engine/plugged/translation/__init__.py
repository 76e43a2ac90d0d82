"""Translates a plug-in's functions with numba, in the process that has them. Nothing else there needs numba."""
