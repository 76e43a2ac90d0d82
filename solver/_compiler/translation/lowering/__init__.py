"""What the words of `language/` mean in LLVM IR. Importing these modules teaches them to numba."""
