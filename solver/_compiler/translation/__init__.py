"""From Python to LLVM IR, by numba. Nothing else in the compiler imports numba."""
