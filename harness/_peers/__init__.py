"""Other solvers, run as processes on the same instances."""
