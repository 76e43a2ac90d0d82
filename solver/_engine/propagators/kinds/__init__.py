"""A module for each kind of global constraint in `solver/_network/kinds.py`, and the parts that several share.

A kind has `lay_out` and a weak pass. It may have a strong pass, `notice`, `set_up`, and a `post` for stated
constraints.
"""
