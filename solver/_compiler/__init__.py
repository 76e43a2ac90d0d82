"""Compiles a small part of Python, which `language/` describes, to machine code. docs/architecture.md is the guide.

1. `translation/`: numba turns each function of a `Program` into LLVM IR on its own. That is slow, and done once for all
   CPUs and variants.
2. `linking/`: a `Variant`'s hooks are joined to its techniques, and LLVM inlines and optimises the whole.
3. `loader.py` loads the result without importing numba, as a function of a `Block`.

`cache.py` keeps each result. `checked.py` runs the variant in which mistakes stop the run.
"""
