"""The compiled search. docs/architecture.md is the guide.

x, y and z are variables, a and b are values, and c is a constraint. Every compiled function takes `k`, the one block
of memory that holds all state.
"""
