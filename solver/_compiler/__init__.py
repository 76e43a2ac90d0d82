"""From source to machine code.

1. `translate.py`: numba turns each kernel function into LLVM IR on its own. That is slow, and done once for all CPUs.
2. `plugins/`: likewise for a plug-in's functions.
3. `link.py`: a variant's hooks are joined to its techniques, and LLVM inlines and optimises the whole.

`cache.py` keeps each result, and `loader.py` loads the last without importing numba.
"""
