"""What a search starts from: the network as arrays, and what is asked of it."""
