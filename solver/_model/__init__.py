"""A problem as its source states it: variables, constraints and the objective."""
