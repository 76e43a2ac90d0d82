"""The public functions and classes, which put the other folders together."""
