"""From translated functions to machine code. It needs LLVM, but not numba."""
