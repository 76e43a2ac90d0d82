"""`harness doctor`: what a first job needs. A check is a function that yields findings."""
