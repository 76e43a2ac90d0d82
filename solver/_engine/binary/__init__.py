"""Binary constraints. `revise.py` is the paper's Figure 5, and `arcs.py` skips the revisions that change nothing."""
