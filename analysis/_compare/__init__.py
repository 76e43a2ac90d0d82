"""Two sets of results, before and after a change, set against each other run by run."""
