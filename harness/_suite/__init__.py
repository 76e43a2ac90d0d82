"""A suite file becomes a plan: instances, and the runs to make on them."""
